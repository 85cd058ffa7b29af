"""The time that each train lost between timing points and at stations, and the day's punctuality."""

from railuse.engine.work import Work


def build(work: Work) -> None:
    work.bind(**work.records("FROM known_feeds")[0])
    timed = work.value("SELECT count(*) FROM section_delays")
    untimed = work.value("SELECT count(*) FROM sections") - timed
    work.counts["runs and dwells timed"] = timed
    work.counts["runs and dwells with no actual time at one end"] = untimed
    if untimed and not timed:
        work.notes.append("No actual times at timing points: delays and punctuality are unknown.")
