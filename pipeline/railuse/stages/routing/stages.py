"""The stage that lays each train's paths on the rails."""

from railuse.engine.graph import Graph, Supplied
from railuse.engine.stage import Input, Stage
from railuse.stages.network.graphs import ATLAS
from railuse.stages.prediction.stages import ATLAS_INPUTS
from railuse.stages.prediction.tables import AVOIDED_LINKS, PREDICTED_STEPS
from railuse.stages.routing.tables import MISSED_LOCATIONS, PATH_POINTS, TRAIN_PATHS, TRAVERSALS
from railuse.stages.trains.tables import TRAIN_CALLS, TRAIN_REPORTS, TRAIN_STEPS, TRAINS

ROUTED_PATHS = Supplied(
    "routed_paths",
    "Each train's path of each kind, with a number that those of one shape share",
    "path BIGINT, train_id VARCHAR, kind VARCHAR, method VARCHAR, points BIGINT, passed_points DOUBLE, "
    "missed_calls INTEGER[], reversals BIGINT, length_m DOUBLE",
)

ROUTING = Stage(
    "routing",
    "Route each train's planned and actual path over the links",
    "railuse.stages.routing.route:build",
    inputs=(
        *map(Input, (TRAINS, TRAIN_CALLS, TRAIN_STEPS, TRAIN_REPORTS, PREDICTED_STEPS)),
        Input(AVOIDED_LINKS),
        *ATLAS_INPUTS,
    ),
    outputs=(TRAIN_PATHS, TRAVERSALS, PATH_POINTS, MISSED_LOCATIONS),
    queries=ATLAS
    | Graph(
        supplied=(ROUTED_PATHS,),
        aliases={"calls_as_booked": "train_calls", "trains_to_route": "trains_by_route"},
        asks=(
            *("plan_calls", "planned_steps", "actual_steps", "off_route_reports", "links_kept_off"),
            *("track_links", "trains_by_route", "path_summaries", "path_counts"),
        ),
        constants={"followed_s": 120},  # TD is following a train that it reported within this time
    ),
    version=4,
)

STAGES = (ROUTING,)
