"""Apply TRUST messages to the trains that start on a day."""

from railuse.work import Work


def build(work: Work) -> None:
    for query in (
        "booked_calls",
        "day_messages",
        "identities",
        "placed_messages",
        "trust_reports",
        "trust_trains",
    ):
        work.run(f"trains/{query}")
