"""When a service day is over, and whether its running data has arrived."""

from datetime import date, datetime, time, timedelta

from railuse.clock import UK
from railuse.lake.extents import extents
from railuse.lake.schema import Table
from railuse.lake.store import Lake
from railuse.settings import Settings
from railuse.stages.coverage import covered_days
from railuse.stages.recordings import RUNNING_FEEDS
from railuse.stages.signalling.survey_days import spans_a_day

RECENT_DAYS = 7  # a feed that has been seen this recently is expected again


def day_end(settings: Settings, day: date) -> datetime:
    """When the last trains of a service day have finished, on the morning after."""
    return datetime.combine(day + timedelta(1), time(settings.airflow.day_ends_hour), UK)


def last_complete_day(settings: Settings, now: datetime) -> date:
    yesterday = now.astimezone(UK).date() - timedelta(1)
    return yesterday if day_end(settings, yesterday) <= now else yesterday - timedelta(1)


def expected_feeds(lake: Lake, settings: Settings, day: date) -> dict[str, Table]:
    fetched = {"TD": settings.download.td_url, "TRUST": settings.download.trust_url}
    recent = [day - timedelta(back) for back in range(RECENT_DAYS + 1)]
    return {
        name: t
        for name, t in RUNNING_FEEDS.items()
        if fetched[name] or any(lake.keys(t, each) for each in recent)
    }


def has_arrived(lake: Lake, settings: Settings, table: Table, day: date) -> bool:
    """The feed holds the day itself, and goes on past the end of its last trains."""
    next_day = extents(lake, lake.keys(table, day + timedelta(1)), "time", "time")
    return spans_a_day(lake, table, day) and any(last >= day_end(settings, day) for _, last in next_day)


def is_covered(lake: Lake, settings: Settings, day: date) -> bool:
    """Some input bears on the day, or should have. In a lake of past years' data, none bears on yesterday."""
    return bool(expected_feeds(lake, settings, day) or covered_days(lake, [day]))


def awaited_feeds(lake: Lake, settings: Settings, day: date) -> list[str]:
    expected = expected_feeds(lake, settings, day)
    return [name for name, table in expected.items() if not has_arrived(lake, settings, table, day)]
