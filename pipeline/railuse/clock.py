"""The UK clock, and its days as instants."""

from collections.abc import Iterable
from datetime import UTC, date, datetime, time, timedelta
from itertools import groupby
from zoneinfo import ZoneInfo

from railuse.errors import RailuseError

UK = ZoneInfo("Europe/London")


def day_bounds(day: date) -> tuple[datetime, datetime]:
    """The midnights that start and end a UK day, which has 23 or 25 hours when the clocks change."""
    start, end = (datetime.combine(day + timedelta(n), time(), UK) for n in (0, 1))
    return start.astimezone(UTC), end.astimezone(UTC)


def day_range(first: date, last: date) -> list[date]:
    if last < first:
        raise RailuseError(f"The range ends on {last}, before it starts on {first}.")
    return [first + timedelta(n) for n in range((last - first).days + 1)]


def unbroken_runs(days: Iterable[date]) -> list[list[date]]:
    groups = groupby(enumerate(sorted(days)), lambda pair: pair[1] - timedelta(pair[0]))
    return [[day for _, day in group] for _, group in groups]
