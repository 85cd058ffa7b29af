"""When a service day is over, and whether its running data has arrived."""

from datetime import date, datetime, time, timedelta
from zoneinfo import ZoneInfo

from railuse.lake.schema import Table
from railuse.lake.store import Lake
from railuse.network.surveys import spans_a_day
from railuse.operations.stages import RUNNING_FEEDS
from railuse.settings import Settings

UK = ZoneInfo("Europe/London")
HABIT_DAYS = 7  # a feed that has been seen this recently is expected again


def day_end(settings: Settings, day: date) -> datetime:
    """When the last trains of a service day have finished, on the morning after."""
    return datetime.combine(day + timedelta(1), time(settings.airflow.day_ends_hour), UK)


def last_complete_day(settings: Settings, now: datetime) -> date:
    yesterday = now.astimezone(UK).date() - timedelta(1)
    return yesterday if day_end(settings, yesterday) <= now else yesterday - timedelta(1)


def expected_feeds(lake: Lake, day: date) -> dict[str, Table]:
    recent = [day - timedelta(back) for back in range(HABIT_DAYS + 1)]
    return {name: t for name, t in RUNNING_FEEDS.items() if any(lake.files(t, each) for each in recent)}


def has_arrived(lake: Lake, settings: Settings, table: Table, day: date) -> bool:
    """The feed holds the day itself, and goes on past the end of its last trains."""
    from railuse.lake.database import connect, create_view

    if not spans_a_day(tuple(lake.files(table, day))):
        return False
    with connect(threads=1) as db:
        create_view(db, table, lake.files(table, day + timedelta(1)), "morning")
        later = db.execute("SELECT 1 FROM morning WHERE time >= ? LIMIT 1", [day_end(settings, day)])
        return bool(later.fetchall())


def awaited_feeds(lake: Lake, settings: Settings, day: date) -> list[str]:
    expected = expected_feeds(lake, day)
    return [name for name, table in expected.items() if not has_arrived(lake, settings, table, day)]
