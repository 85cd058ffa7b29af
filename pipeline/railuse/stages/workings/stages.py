"""The stages that pair each train with the next working of its stock, and learn how long that needs."""

from datetime import date
from typing import TYPE_CHECKING

from railuse.engine.graph import Graph, Supplied
from railuse.engine.stage import Input, Stage, around
from railuse.lake.store import Lake
from railuse.stages.limits import ROUNDING_S
from railuse.stages.network.tables import LOCATIONS
from railuse.stages.recordings import recorded_before, with_eve
from railuse.stages.timetable.tables import ASSOCIATIONS, SCHEDULED_CALLS, SCHEDULED_TRAINS
from railuse.stages.trains.tables import TRAIN_CALLS, TRAIN_STEPS, TRAINS
from railuse.stages.workings.tables import PAIRINGS, WORKINGS

if TYPE_CHECKING:
    from railuse.settings import Settings


def history_days(lake: Lake, settings: "Settings", day: date) -> list[date]:
    return recorded_before(lake, day, settings.workings.history_days)


PAIRING = Stage(
    "pairing",
    "Pair each departure with the arrival that brings its stock",
    "railuse.stages.workings.pairing:build",
    inputs=(
        *(Input(table, around(before=1)) for table in (SCHEDULED_TRAINS, SCHEDULED_CALLS, ASSOCIATIONS)),
        *(Input(table, with_eve) for table in (TRAINS, TRAIN_CALLS, TRAIN_STEPS)),
        Input(LOCATIONS),
    ),
    outputs=(PAIRINGS,),
    queries=Graph(
        supplied=(
            Supplied("chosen_pairs", "The best set of candidate pairs", "departure BIGINT, arrival BIGINT"),
        ),
        asks=("candidate_pairs",),
        constants={
            "shunt_s": 180,  # the least time in which stock can leave from another platform
            "near_s": 600,  # the step into or out of a platform is within this of the arrival or departure
            "in_platform": 4,  # how many of the latest arrivals in its platform are tried for a departure
            "at_station": 8,  # and how many of its operator's in any platform
            "rounding_s": ROUNDING_S,
            "most_replatformed": 0.25,  # of a berth's pairs; with more, it serves several platforms
            # A pair is tried only if its merit is more than its costs.
            "seen_merit": 25,  # a describer shows it, which outweighs any two other pairs
            "platform_merit": 10,  # both trains are booked in one platform
            "station_merit": 7,  # a platform is not given
            "shunt_merit": 4,  # the platforms differ
            "power_cost": 8,  # the power types differ, which all but rules it out
            "speed_cost": 1.5,  # the timed speeds differ, which one unit's schedules sometimes do
            "class_cost": 0.5,  # the timing loads differ, which they often do
            "wait_cost": 4,  # of the longest layover
            "surest_inference": 0.95,  # so that only an association has a confidence of 1
        },
    ),
    settings=("workings.layover_s",),
    version=2,
)

TURNROUNDS = Stage(
    "workings",
    "Give each working the least time that it needs, going by earlier days",
    None,
    inputs=(Input(PAIRINGS), Input(PAIRINGS, history_days, "earlier_pairings")),
    outputs=(WORKINGS,),
    queries=Graph(
        constants={
            "late_start_s": 120,  # stock that left this late had no time to spare
            "least_saving_s": 60,  # on the booked time, to show that it hurried
            "least_quantile": 0.4,  # low, since some were held for other reasons too
            "fewest_turnrounds": 3,  # to learn from
        },
    ),
    settings=("delays.turnround_s",),
    version=2,
)

STAGES = (PAIRING, TURNROUNDS)
