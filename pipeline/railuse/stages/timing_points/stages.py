"""The stage that checks where the day's timing points are."""

from railuse.engine.graph import Graph, Supplied
from railuse.engine.stage import Input, Stage
from railuse.stages.limits import ROUNDING_S, STATION_WIDTH_M
from railuse.stages.network.graphs import NEARBY_TRACKS
from railuse.stages.network.tables import LOCATION_TRACKS, LOCATIONS, TRACK_LINKS
from railuse.stages.timetable.tables import SCHEDULED_CALLS, SCHEDULED_TRAINS
from railuse.stages.timing_points.tables import DOUBTFUL_LOCATIONS, MOVED_LOCATION_TRACKS

MISPLACED = Supplied(
    "misplaced_points",
    "The new place of each timing point that its running times disprove",
    "tiploc VARCHAR, easting_m DOUBLE, northing_m DOUBLE, geometry BLOB",
)

TIMING_POINTS = Stage(
    "timing_points",
    "List timing points with no usable position, and re-place those that running times disprove",
    "railuse.stages.timing_points.checking:build",
    inputs=tuple(map(Input, (SCHEDULED_TRAINS, SCHEDULED_CALLS, TRACK_LINKS, LOCATIONS, LOCATION_TRACKS))),
    outputs=(DOUBTFUL_LOCATIONS, MOVED_LOCATION_TRACKS),
    queries=NEARBY_TRACKS
    | Graph(
        supplied=(MISPLACED,),
        asks=("suspect_points", "location_tracks"),
        constants={
            "top_mph": 125,  # for a schedule that gives no speed
            "too_fast_share": 0.25,  # of a point's legs: half of its trains
            "rounding_s": ROUNDING_S,
            "station_width_m": STATION_WIDTH_M,
        },
    ),
    version=2,
)

STAGES = (TIMING_POINTS,)
