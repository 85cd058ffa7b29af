"""The stage that measures how long each platform is held."""

from railuse.engine.graph import Graph
from railuse.engine.stage import Input, Stage
from railuse.stages.naming.tables import PLACE_NAMES
from railuse.stages.network.tables import LOCATIONS
from railuse.stages.platforms.tables import PLATFORM_USE
from railuse.stages.trains.tables import TRAIN_CALLS
from railuse.stages.workings.tables import WORKINGS

OCCUPATION = Stage(
    "platforms",
    "Measure how long each platform is held, between workings too",
    None,
    inputs=tuple(map(Input, (TRAIN_CALLS, WORKINGS, LOCATIONS, PLACE_NAMES))),
    outputs=(PLATFORM_USE,),
    queries=Graph(
        constants={
            "shortest_stop_s": 30,  # TRUST's whole minutes often give a stop no length
            "unlinked_s": 180,  # to unload or load, when it is not known where the unit goes or comes from
        },
        views=("stands", "platform_use"),
    ),
)

STAGES = (OCCUPATION,)
