"""The stage that names places and track."""

from railuse.engine.graph import Graph
from railuse.engine.stage import Input, Stage
from railuse.feeds.tables import LOCATION_CODES
from railuse.stages.naming.tables import LINK_NAMES, PLACE_NAMES
from railuse.stages.network.tables import LOCATIONS, TRACK_LINKS

NAMING = Stage(
    "names",
    "Name places and track as railway people do",
    "railuse.stages.naming.places:build",
    inputs=tuple(map(Input, (LOCATIONS, LOCATION_CODES, TRACK_LINKS))),
    outputs=(PLACE_NAMES, LINK_NAMES),
    queries=Graph(
        asks=("listed_names",),
        aliases={"track_pieces": "whole_links", "named_lines": "link_lines"},
        views=("whole_links",),
    ),
)

STAGES = (NAMING,)
