"""The time that each train lost between timing points and at stations, and the day's punctuality."""

from railuse.engine.work import Work
from railuse.stages.trains.tables import HAS_TRUST

ONE_STATION_M = 400
SILENT_CALLS = 10  # with none of this many calls timed, a station is not a reporting point


def build(work: Work) -> None:
    settings = work.settings.delays
    work.run("section_delays/sections")
    work.view("section_delays/section_delays", threshold_s=settings.threshold_s)
    work.run("section_delays/missed_calls", one_station_m=ONE_STATION_M, silent_calls=SILENT_CALLS)
    work.run(
        "section_delays/punctuality",
        has_trust=work.value(HAS_TRUST),
        long_distance=list(settings.long_distance_operators),
        mixed_distance=list(settings.mixed_distance_operators),
    )
    timed = work.value("SELECT count(*) FROM section_delays")
    untimed = work.value("SELECT count(*) FROM sections") - timed
    work.counts["runs and dwells timed"] = timed
    work.counts["runs and dwells with no actual time at one end"] = untimed
    if untimed and not timed:
        work.notes.append("No actual times at timing points: delays and punctuality are unknown.")
