"""The stage that resolves a day's timetable."""

from datetime import date

from railuse.engine.graph import Graph, Supplied
from railuse.engine.stage import Input, Stage, around
from railuse.feeds.schedules import tables as parsed
from railuse.feeds.tables import LOCATION_CODES, LOCATION_POINTS, TRUST_MESSAGES
from railuse.lake.store import Lake
from railuse.stages.timetable.repeated_hour import WHICH_HOUR, if_clocks_go_back
from railuse.stages.timetable.tables import (
    ASSOCIATIONS,
    LEFT_OUT_SCHEDULES,
    SCHEDULED_CALLS,
    SCHEDULED_TRAINS,
)

VSTP_DAYS = 35  # how long a VSTP schedule is remembered; nearly all are for a single day


def current_extracts(lake: Lake, settings: object, day: date) -> list[date]:
    """The latest full extract and the updates since; failing that, the first full extract to come."""
    fulls = lake.days(parsed.FULL_EXTRACTS)
    earlier = [each for each in fulls if each <= day]
    since = earlier[-1] if earlier else date.min
    updates = [each for each in lake.days(parsed.UPDATE_EXTRACTS) if since <= each <= day]
    return sorted({*updates, *(earlier[-1:] or fulls[:1])})


TIMETABLE = Stage(
    "timetable",
    "Work out which schedules apply on the day",
    "railuse.stages.timetable.resolve:build",
    inputs=(
        *(Input(table, current_extracts) for table in parsed.EXTRACT_TABLES),
        Input(parsed.VSTP_SCHEDULES, around(before=VSTP_DAYS)),
        Input(parsed.VSTP_LOCATIONS, around(before=VSTP_DAYS)),
        Input(LOCATION_CODES),
        Input(LOCATION_POINTS),
        Input(TRUST_MESSAGES, if_clocks_go_back),
    ),
    outputs=(SCHEDULED_TRAINS, SCHEDULED_CALLS, ASSOCIATIONS, LEFT_OUT_SCHEDULES),
    queries=WHICH_HOUR
    | Graph(
        supplied=(
            Supplied(
                "applied_extracts", "The extracts that apply, in order", "extract_id BIGINT, turn INTEGER"
            ),
        ),
        asks=("extract_headers", "late_withdrawals", "day_outcomes", "repeated_hour"),
        constants={
            "clocks_change_s": 2 * 3600,  # a train that starts earlier keeps the UTC offset of midnight
            "longest_slip_s": 3600,  # a time that goes back by less is a slip in the schedule, not midnight
        },
        views=("scheduled_calls",),
    ),
    version=2,
    on_demand=True,
)

STAGES = (TIMETABLE,)
