"""Which feeds a lake holds for a day, and which it goes without."""

from collections.abc import Iterable
from datetime import date

from railuse.engine.runner import Run, with_on_demand
from railuse.engine.stage import Stage
from railuse.engine.status import stamped_days
from railuse.feeds.schedules.tables import EXTRACT_SCHEDULES, FULL_EXTRACTS, VSTP_SCHEDULES
from railuse.feeds.tables import LOCATION_POINTS, SIGNAL_ASSETS, TRACK_MODEL
from railuse.lake.extents import extents
from railuse.lake.store import Lake
from railuse.stages.catalogue import DAY_STAGES
from railuse.stages.recordings import RUNNING_FEEDS

REFERENCE_FILES = {
    "track model": TRACK_MODEL,
    "location coordinates": LOCATION_POINTS,
    "signal list": SIGNAL_ASSETS,
}


def missing_inputs(run: Run, stage: Stage, day: date) -> str:
    read = {source.table for each, _ in with_on_demand(run, stage, day) for source in each.inputs}
    if stage.daily:
        feeds = [(f"{name} data", table, day) for name, table in RUNNING_FEEDS.items()]
        wanted = [("timetable", FULL_EXTRACTS, None), *feeds]
    else:
        wanted = [(name, table, None) for name, table in REFERENCE_FILES.items()]
    absent = [name for name, table, when in wanted if table in read and not run.lake.keys(table, when)]
    return ", ".join(f"no {name}" for name in absent)


def known_days(lake: Lake) -> list[date]:
    """Every day that has running data, or that any stage has been tried for."""
    days = {day for table in RUNNING_FEEDS.values() for day in lake.days(table)}
    return sorted(days.union(*(stamped_days(lake, stage) for stage in DAY_STAGES)))


def covered_days(lake: Lake, days: Iterable[date]) -> list[date]:
    """Those that have running data, lie within the dates of the schedules, or have been built before."""
    known = set(known_days(lake))
    if known.issuperset(days := list(days)):
        return days
    keys = lake.keys(EXTRACT_SCHEDULES) + lake.keys(VSTP_SCHEDULES)
    spans = {(first.date(), last.date()) for first, last in extents(lake, keys, "start_date", "end_date")}
    return [day for day in days if day in known or any(first <= day <= last for first, last in spans)]
