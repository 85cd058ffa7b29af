"""The day in October on which the clock reads 01:00 to 01:59 twice."""

from datetime import date, timedelta

from railuse.clock import day_bounds
from railuse.engine.graph import Graph
from railuse.lake.store import Lake

WHICH_HOUR = Graph(
    constants={
        "most_early_s": 900,  # a train is likelier to be most of an hour late than earlier than this
        "prompt_s": 1800,  # a report sent this near to its time shows which of the two hours is meant
    }
)


def clocks_back_s(day: date) -> int | None:
    """The epoch time at which the second of those hours starts; None on any other day."""
    start, end = day_bounds(day)
    return int(start.timestamp()) + 2 * 3600 if end - start > timedelta(1) else None


def if_clocks_go_back(lake: Lake, settings: object, day: date) -> list[date]:
    return [day] if clocks_back_s(day) else []
