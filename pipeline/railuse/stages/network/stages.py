"""The stages that build the track and its places."""

from railuse.engine.graph import Graph, Supplied
from railuse.engine.stage import Input, Stage
from railuse.feeds.tables import LOCATION_CODES, LOCATION_POINTS, OVERRIDES, TRACK_MODEL
from railuse.stages.network.graphs import NEARBY_TRACKS
from railuse.stages.network.tables import LOCATION_TRACKS, LOCATIONS, PARALLEL_TRACKS, TRACK_LINKS

LINK_SHAPES = Supplied(
    "link_shapes",
    "Each link's ends and length, and the side on which the opposite line lies",
    "link_id VARCHAR, start_node INTEGER, end_node INTEGER, start_bearing_deg DOUBLE, "
    "end_bearing_deg DOUBLE, start_easting_m DOUBLE, start_northing_m DOUBLE, end_easting_m DOUBLE, "
    "end_northing_m DOUBLE, partner_side DOUBLE, length_m DOUBLE",
)
LINK_PAIRS = Supplied(
    "running_line_pairs",
    "Pairs of fast or slow links of one line, and where the second lies from the middle of the first",
    "link VARCHAR, other VARCHAR, right_m DOUBLE, ahead_m DOUBLE, alignment DOUBLE",
)
PINNED_LOCATIONS = Supplied(
    "pinned_locations",
    "The point of each location pin",
    "tiploc VARCHAR, easting_m DOUBLE, northing_m DOUBLE",
)

TRACK = Stage(
    "track",
    "Join the track model's links into a network",
    "railuse.stages.network.track:build",
    inputs=(Input(TRACK_MODEL),),
    outputs=(TRACK_LINKS, PARALLEL_TRACKS),
    queries=Graph(
        supplied=(LINK_SHAPES, LINK_PAIRS),
        asks=("track_model",),
        constants={
            "keep_right_lead": 0.5,  # a line is turned if three quarters of its double track keeps right
            "abreast_m": 2,  # a link whose nearest point is further ahead or behind ends short of here
            "least_spacing_m": 1,  # anything closer is the same track
            "least_alignment": 0.9,  # the cosine of the angle between parallel tracks
        },
    ),
    version=2,
)

PLACES = Stage(
    "locations",
    "Give each TIPLOC a point and the tracks that pass it",
    "railuse.stages.network.locations:build",
    inputs=(Input(LOCATION_CODES), Input(LOCATION_POINTS), Input(OVERRIDES), Input(TRACK_LINKS)),
    outputs=(LOCATIONS, LOCATION_TRACKS),
    queries=NEARBY_TRACKS
    | Graph(
        supplied=(PINNED_LOCATIONS,),
        aliases={"location_tracks": "closest_tracks"},
        asks=("location_pins", "location_places"),
    ),
)

STAGES = (TRACK, PLACES)
