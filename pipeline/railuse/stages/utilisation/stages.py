"""The stage that counts trains on each link."""

from railuse.engine.graph import Graph
from railuse.engine.stage import Input, Stage
from railuse.stages.network.tables import TRACK_LINKS
from railuse.stages.routing.tables import TRAVERSALS
from railuse.stages.signalling.survey_days import survey_in_force
from railuse.stages.signalling.tables import STEP_ROUTES
from railuse.stages.trains.tables import FEED_GAPS, TRAIN_CALLS, TRAIN_STEPS, TRAINS
from railuse.stages.utilisation.tables import LINK_USE, UTILISATION

COUNTING = Stage(
    "utilisation",
    "Count planned and actual trains on each link",
    "railuse.stages.utilisation.count:build",
    inputs=(
        *map(Input, (TRAINS, TRAIN_CALLS, TRAIN_STEPS, TRAVERSALS, FEED_GAPS, TRACK_LINKS)),
        Input(STEP_ROUTES, survey_in_force),
    ),
    outputs=(UTILISATION, LINK_USE),
    queries=Graph(asks=("known_feeds", "links", "train_outcomes"), views=("link_use",)),
    version=2,
)

STAGES = (COUNTING,)
