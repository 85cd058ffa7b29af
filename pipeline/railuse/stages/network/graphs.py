"""The parts of other stages' graphs that this package's code needs."""

from railuse.engine.graph import Graph, Supplied
from railuse.stages.limits import SHARPEST_TURN_DEG, STATION_WIDTH_M

# For graph.load_graph.
ARCS = Graph(
    asks=("links", "turns"),
    constants={
        "sharpest_turn_deg": SHARPEST_TURN_DEG,
        "easy_turn_deg": 60,  # any more may be a flat crossing
    },
)

# For locations.find_tracks.
NEARBY_TRACKS = Graph(
    supplied=(
        Supplied(
            "nearby_links",
            "The links around each location, and where each comes closest to it",
            "tiploc VARCHAR, link_id VARCHAR, offset_m DOUBLE, distance_m DOUBLE",
        ),
    ),
    asks=("track_links",),
    constants={
        "most_tracks": 48,  # at one location, since each adds to every search through it
        "rounding_m": 0.001,  # distances that differ by less are the same
    },
)

# For atlas.load_atlas.
ATLAS = ARCS | Graph(
    asks=("step_routes", "places", "berth_places", "spots", "stored_routes", "link_running"),
    constants={
        "station_width_m": STATION_WIDTH_M,
        "off_station_cost": 1.5,  # of each metre beyond that width; more than running the metre would cost
        "from_behind_cost": 400.0,  # of passing a signal against the way it faces
        "platform_reach_m": 300.0,  # how far from its station a numbered platform may be
        "large_station_tracks": 3,  # with fewer numbered tracks, the numbers are not the platforms'
    },
)
