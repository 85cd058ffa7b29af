"""The stage that compresses the day's trains."""

from railuse.engine.stage import Input, Stage
from railuse.settings.capacity import CapacitySettings
from railuse.stages.capacity.graphs import QUERIES
from railuse.stages.capacity.tables import CAPACITY, CAPACITY_DAYS, CAPACITY_SECTIONS
from railuse.stages.corridors.tables import CORRIDORS
from railuse.stages.naming.tables import LINK_NAMES
from railuse.stages.network.tables import PARALLEL_TRACKS, TRACK_LINKS
from railuse.stages.routing.tables import PATH_POINTS, TRAIN_PATHS, TRAVERSALS
from railuse.stages.signalling.survey_days import survey_in_force
from railuse.stages.signalling.tables import STEP_ROUTES, SURVEYED_BERTHS
from railuse.stages.timetable.tables import SCHEDULED_TRAINS
from railuse.stages.trains.tables import FEED_GAPS, TRAINS
from railuse.stages.utilisation.tables import UTILISATION

COMPRESSION = Stage(
    "capacity",
    "Push each section's trains together to see how full it is",
    "railuse.stages.capacity.consumption:build",
    inputs=(
        *map(Input, (TRAINS, TRAVERSALS, PATH_POINTS, UTILISATION, CORRIDORS)),
        *map(Input, (SCHEDULED_TRAINS, TRAIN_PATHS, FEED_GAPS, TRACK_LINKS, PARALLEL_TRACKS, LINK_NAMES)),
        Input(SURVEYED_BERTHS, survey_in_force),
        Input(STEP_ROUTES, survey_in_force),
    ),
    outputs=(CAPACITY_SECTIONS, CAPACITY, CAPACITY_DAYS),
    queries=QUERIES,
    settings=tuple(f"capacity.{name}" for name in CapacitySettings.model_fields),
    version=4,
)

STAGES = (COMPRESSION,)
