"""The UK clock, and its days as instants and in words."""

from collections.abc import Iterable, Sequence
from datetime import UTC, date, datetime, time, timedelta
from itertools import groupby
from zoneinfo import ZoneInfo

from railuse.errors import RailuseError

UK = ZoneInfo("Europe/London")
MOST_SPANS = 20


def day_bounds(day: date) -> tuple[datetime, datetime]:
    """The midnights that start and end a UK day, which has 23 or 25 hours when the clocks change."""
    start, end = (datetime.combine(day + timedelta(n), time(), UK) for n in (0, 1))
    return start.astimezone(UTC), end.astimezone(UTC)


def day_range(first: date, last: date) -> list[date]:
    if last < first:
        raise RailuseError(f"The range ends on {last}, before it starts on {first}.")
    return [first + timedelta(n) for n in range((last - first).days + 1)]


def span(days: Sequence[date]) -> str:
    return str(days[0]) if len(days) == 1 else f"{days[0]} to {days[-1]}"


def spans(days: Iterable[date]) -> str:
    """Days in words, with each unbroken run of three or more as a range."""
    groups = groupby(enumerate(sorted(days)), lambda pair: pair[1] - timedelta(pair[0]))
    runs = [[day for _, day in group] for _, group in groups]
    named = [span(run) if len(run) > 2 else ", ".join(map(str, run)) for run in runs[:MOST_SPANS]]
    more = sum(map(len, runs[MOST_SPANS:]))
    return ", ".join(named) + (f" and {more:,} more up to {runs[-1][-1]}" if more else "")
