"""The stages of line speeds and slack. No stage of the daily job reads them."""

from railuse.engine.stage import Input, Stage
from railuse.feeds.speed_tables import LINE_PROFILE, OSM_WAYS
from railuse.stages.network.tables import LOCATIONS, TRACK_LINKS
from railuse.stages.routing.tables import PATH_POINTS, TRAVERSALS
from railuse.stages.speeds.graphs import ESTIMATES, LINE_SPEEDS, MINIMUM_TIMES
from railuse.stages.speeds.tables import DAY_LINK_SPEEDS, LEG_SLACK, LINK_PROFILES, LINK_SPEEDS
from railuse.stages.timetable.tables import SCHEDULED_TRAINS
from railuse.stages.trains.tables import TRAIN_CALLS

JOURNEY_TABLES = (TRAVERSALS, PATH_POINTS, TRAIN_CALLS, SCHEDULED_TRAINS, TRACK_LINKS, LINK_PROFILES)

SPEEDS = Stage(
    "speeds",
    "Give the links their speeds and gradients, from OpenStreetMap and the user's lists",
    "railuse.stages.speeds.line_speeds:build",
    inputs=(Input(TRACK_LINKS), Input(OSM_WAYS), Input(LINE_PROFILE)),
    outputs=(LINK_SPEEDS, LINK_PROFILES),
    queries=LINE_SPEEDS,
    settings=("driving.osm_distance_m", "driving.osm_bearing_deg"),
)

DAY_SPEEDS = Stage(
    "day_speeds",
    "Estimate from the day's timetable the speeds that no source gives",
    "railuse.stages.speeds.estimate:build",
    inputs=tuple(map(Input, (*JOURNEY_TABLES, LINK_SPEEDS))),
    outputs=(DAY_LINK_SPEEDS,),
    queries=ESTIMATES,
    settings=("driving.stock",),
    on_demand=True,
)

SLACK = Stage(
    "slack",
    "Set each planned running time beside the minimum",
    "railuse.stages.speeds.slack:build",
    inputs=tuple(map(Input, (*JOURNEY_TABLES, DAY_LINK_SPEEDS, LOCATIONS))),
    outputs=(LEG_SLACK,),
    queries=MINIMUM_TIMES,
    settings=("driving.stock",),
    on_demand=True,
)

STAGES = (SPEEDS, DAY_SPEEDS, SLACK)
