"""The stages that warn of a fall in volume or match rate."""

from datetime import date
from typing import TYPE_CHECKING

from railuse.engine.graph import Graph
from railuse.engine.stage import Input, Stage
from railuse.lake.store import Lake
from railuse.stages.checks.tables import DAY_CHECKS, FEED_VOLUMES
from railuse.stages.prediction.stages import history_days
from railuse.stages.recordings import TD_WITH_REPEATS, TRUST_WITH_REPEATS, recorded_before
from railuse.stages.trains.tables import TRAIN_STEPS

if TYPE_CHECKING:
    from railuse.settings import Settings

LIKE_DAYS = 5
LOOK_BACK_DAYS = 28
FRIDAY = 4


def like_days(lake: Lake, settings: "Settings", day: date) -> list[date]:
    """The day, after the latest of its kind (weekday, Saturday or Sunday) that have running data."""
    recorded = recorded_before(lake, day, LOOK_BACK_DAYS)
    earlier = [each for each in recorded if max(each.weekday(), FRIDAY) == max(day.weekday(), FRIDAY)]
    return [*earlier[-LIKE_DAYS:], day]


def matched_like_days(lake: Lake, settings: "Settings", day: date) -> list[date]:
    """Only days that prediction needs matched anyway, so that checking never causes a day's matching."""
    matched = {*history_days(lake, settings, day), day}
    return [each for each in like_days(lake, settings, day) if each in matched]


VOLUMES = Stage(
    "volumes",
    "Count the day's TD steps and TRUST movements",
    "railuse.stages.checks.compare:count_volumes",
    inputs=(Input(TD_WITH_REPEATS), Input(TRUST_WITH_REPEATS)),
    outputs=(FEED_VOLUMES,),
    queries=Graph(asks=("td_messages", "trust_messages")),
    on_demand=True,
)

CHECKS = Stage(
    "checks",
    "Warn of a fall in volume or match rate",
    "railuse.stages.checks.compare:compare",
    inputs=(Input(FEED_VOLUMES, like_days), Input(TRAIN_STEPS, matched_like_days)),
    outputs=(DAY_CHECKS,),
    settings=("checks.volume_fall_pct", "checks.match_fall_points"),
    version=2,
)

STAGES = (VOLUMES, CHECKS)
