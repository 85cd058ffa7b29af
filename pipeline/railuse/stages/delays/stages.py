"""The stage that traces delay to its causes."""

from railuse.engine.stage import Input, Stage, around
from railuse.stages.corridors.tables import CORRIDORS
from railuse.stages.delays.graphs import QUERIES
from railuse.stages.delays.tables import INCIDENTS, INITIAL_DELAYS, KNOCK_ON
from railuse.stages.naming.tables import LINK_NAMES, PLACE_NAMES
from railuse.stages.network.tables import LOCATIONS, TRACK_LINKS
from railuse.stages.recordings import TD_WITH_REPEATS, with_eve
from railuse.stages.routing.tables import TRAVERSALS
from railuse.stages.signalling.survey_days import survey_in_force
from railuse.stages.signalling.tables import STEP_ROUTES, SURVEYED_BERTHS
from railuse.stages.timetable.tables import SCHEDULED_TRAINS
from railuse.stages.trains.tables import FEED_GAPS, STEP_MATCHES, TRAIN_CALLS, TRAINS
from railuse.stages.workings.tables import WORKINGS

CAUSES = Stage(
    "delay_causes",
    "Find incidents, and follow each wait back to the delay that began it",
    "railuse.stages.delays.causes:build",
    inputs=(
        *map(Input, (TRAINS, WORKINGS, TRAVERSALS, CORRIDORS)),
        *map(Input, (LOCATIONS, TRACK_LINKS, PLACE_NAMES, LINK_NAMES)),
        Input(TRAIN_CALLS, with_eve),
        Input(SCHEDULED_TRAINS, around(1, 1)),
        # The day's own trains run on past midnight, among those of the next.
        *(Input(table, around(after=1)) for table in (STEP_MATCHES, FEED_GAPS, TD_WITH_REPEATS)),
        Input(SURVEYED_BERTHS, survey_in_force),
        Input(STEP_ROUTES, survey_in_force),
    ),
    outputs=(INCIDENTS, INITIAL_DELAYS, KNOCK_ON),
    queries=QUERIES,
    settings=(
        "delays.threshold_s",
        "delays.shortest_wait_s",
        "delays.restart_s",
        "delays.initial_delay_s",
        "delays.stoppage_s",
    ),
    version=2,
)

STAGES = (CAUSES,)
