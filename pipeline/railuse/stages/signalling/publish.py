"""Count the berths of the latest survey."""

from railuse.engine.work import Work


def build(work: Work) -> None:
    work.counts["berths on a signal"] = work.value("SELECT count(signal_id) FROM berths")
    work.counts["berths placed without a signal"] = work.value(
        "SELECT count(link_id) FROM berths WHERE signal_id IS NULL"
    )
    work.counts["berths unplaced"] = work.value("SELECT count(reason) FROM berths")
