"""The stage that counts trains between named places."""

from railuse.engine.graph import Graph, Supplied
from railuse.engine.stage import Input, Stage, around
from railuse.stages.corridors.tables import CORRIDOR_USE, CORRIDORS
from railuse.stages.naming.tables import LINK_NAMES, PLACE_NAMES
from railuse.stages.network.tables import LOCATION_TRACKS, LOCATIONS, TRACK_LINKS
from railuse.stages.routing.tables import PATH_POINTS, TRAIN_PATHS, TRAVERSALS
from railuse.stages.trains.tables import FEED_GAPS, TRAIN_CALLS, TRAINS
from railuse.stages.utilisation.tables import UTILISATION

QUERIES = Graph(
    supplied=(
        Supplied(
            "end_places",
            "The place that each TIPLOC is part of",
            "tiploc VARCHAR, place BIGINT, place_tiploc VARCHAR, name VARCHAR, through BOOLEAN",
        ),
        Supplied("corridor_shapes", "Each corridor's line on the map", "owner BIGINT, geometry BLOB"),
    ),
    aliases={"track_pieces": "corridor_pieces", "named_lines": "link_names"},
    asks=("known_feeds", "corridor_ends", "corridor_pieces", "drawn_links"),
    # How much further from a place than its nearest track a parallel one may be.
    constants={"abreast_m": 120.0},
)

COUNTING = Stage(
    "corridors",
    "Count trains between stations and junctions, with parallel tracks added",
    "railuse.stages.corridors.count:build",
    inputs=(
        *map(Input, (TRAINS, TRAIN_CALLS, PATH_POINTS, TRAIN_PATHS, TRAVERSALS, UTILISATION)),
        *map(Input, (LOCATIONS, LOCATION_TRACKS, TRACK_LINKS, PLACE_NAMES, LINK_NAMES)),
        Input(FEED_GAPS, around(after=1)),  # the day's trains run on past midnight
    ),
    outputs=(CORRIDORS, CORRIDOR_USE),
    queries=QUERIES,
    version=2,
)

STAGES = (COUNTING,)
