"""The queries of `railuse train`."""

from railuse.engine.graph import Graph
from railuse.stages.network.tables import LOCATIONS, TRACK_LINKS
from railuse.stages.prediction.tables import PREDICTED_STEPS
from railuse.stages.routing.tables import PATH_POINTS, TRAIN_PATHS
from railuse.stages.trains.tables import TRAIN_CALLS, TRAIN_STEPS, TRAINS
from railuse.studies.graphs import TERMINUS_CALLS

SEARCH = Graph((TRAINS, LOCATIONS), asks=("train_search",))
STOPS = Graph(
    (TRAIN_CALLS, LOCATIONS), asks=("stopping_places",), constants={"terminus_calls": TERMINUS_CALLS}
)

TRAIN = (SEARCH | STOPS) | Graph(
    (TRAIN_STEPS, PREDICTED_STEPS, TRAIN_PATHS, PATH_POINTS, TRACK_LINKS),
    asks=("trains", "train_timings", "train_moves", "train_graph", "train_paths", "track_links"),
)

GRAPHS = {"railuse train": TRAIN}
