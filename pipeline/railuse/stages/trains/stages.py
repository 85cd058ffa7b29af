"""The stages that find what each train did.

Trains cross midnight, so two days can want the same message. So each message is matched once, by a stage
of its own, and `trains` only gathers the results: no step can be lost or filed twice.
"""

from railuse.engine.stage import Input, Stage, around
from railuse.feeds.tables import SMART_STEPS, TD_MESSAGES
from railuse.stages.network.tables import LOCATIONS
from railuse.stages.recordings import TD_WITH_REPEATS, TRUST_WITH_REPEATS
from railuse.stages.timetable.tables import (
    ASSOCIATIONS,
    LEFT_OUT_SCHEDULES,
    SCHEDULED_CALLS,
    SCHEDULED_TRAINS,
)
from railuse.stages.trains import graphs, tables

TRUST = Stage(
    "trust",
    "Apply TRUST messages to the day's trains",
    "railuse.stages.trains.life_cycle:build",
    inputs=(
        Input(TRUST_WITH_REPEATS, around(1, 1)),
        Input(SCHEDULED_TRAINS),
        Input(SCHEDULED_CALLS),
        Input(LEFT_OUT_SCHEDULES),
        Input(LOCATIONS),
    ),
    outputs=(tables.TRUST_TRAINS, tables.TRUST_REPORTS),
    queries=graphs.TRUST_QUERIES,
    version=2,
    on_demand=True,
)

MATCHING = Stage(
    "matching",
    "Chain TD steps into runs and give each run to a train",
    "railuse.stages.trains.matching:build",
    inputs=(
        Input(TD_MESSAGES, around(1, 0)),
        Input(TD_WITH_REPEATS, around(1, 0), view="td_with_repeats"),
        Input(SCHEDULED_TRAINS, around(1, 0)),
        Input(SCHEDULED_CALLS, around(1, 0)),
        Input(tables.TRUST_TRAINS, around(1, 0)),
        Input(tables.TRUST_REPORTS, around(1, 0)),
        Input(SMART_STEPS),
        Input(LOCATIONS),
    ),
    outputs=(tables.STEP_MATCHES, tables.BERTH_SIGHTINGS, tables.FEED_GAPS),
    queries=graphs.MATCHING_QUERIES,
    settings=(
        "matching.report_window_s",
        "matching.earliest_s",
        "matching.latest_s",
        "matching.margin",
        "matching.hand_over_trains",
        "matching.shortest_gap_s",
    ),
    version=2,
    on_demand=True,
)

TRAINS = Stage(
    "trains",
    "Gather each train's steps, reports and actual times",
    "railuse.stages.trains.journeys:build",
    inputs=(
        Input(SCHEDULED_TRAINS),
        Input(SCHEDULED_CALLS, around(1, 1)),
        Input(ASSOCIATIONS, around(1, 1)),
        Input(tables.TRUST_TRAINS),
        Input(tables.TRUST_REPORTS),
        Input(tables.STEP_MATCHES, around(0, 1)),
        Input(tables.BERTH_SIGHTINGS, around(0, 1)),
        Input(tables.FEED_GAPS),
        Input(SMART_STEPS),
        Input(LOCATIONS),
    ),
    outputs=(tables.TRAINS, tables.TRAIN_CALLS, tables.TRAIN_STEPS, tables.TRAIN_REPORTS),
    queries=graphs.TRAINS_QUERIES,
    settings=("matching.report_window_s",),
    version=3,
)

STAGES = (TRUST, MATCHING, TRAINS)
