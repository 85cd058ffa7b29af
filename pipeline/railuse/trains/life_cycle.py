"""Apply TRUST messages to the trains that start on a day."""

from railuse.trains.queries import tables
from railuse.work import Work


def build(work: Work) -> None:
    tables(work, "booked_calls", "day_messages", "identities", "placed_messages")
    tables(work, "trust_reports", "trust_trains")
