"""The stages that learn from a day's running, predict a day's steps and score the prediction."""

from datetime import date
from typing import TYPE_CHECKING

from railuse.engine.stage import Input, Stage
from railuse.feeds.tables import TD_MESSAGES
from railuse.lake.store import Lake
from railuse.stages.network.tables import LOCATION_TRACKS, LOCATIONS, PARALLEL_TRACKS, TRACK_LINKS
from railuse.stages.prediction.graphs import HISTORY_QUERIES, PREDICTION_QUERIES
from railuse.stages.prediction.tables import (
    AVOIDED_LINKS,
    LEG_RUNS,
    PREDICTED_STEPS,
    PREDICTION_SCORES,
    PREDICTION_TOTALS,
    WAY_STEPS,
)
from railuse.stages.recordings import recorded_before
from railuse.stages.signalling.survey_days import survey_in_force
from railuse.stages.signalling.tables import STEP_ROUTES, SURVEYED_BERTHS
from railuse.stages.timetable.tables import ASSOCIATIONS, SCHEDULED_CALLS, SCHEDULED_TRAINS
from railuse.stages.timing_points.tables import MOVED_LOCATION_TRACKS
from railuse.stages.trains.tables import FEED_GAPS, TRAIN_CALLS, TRAIN_STEPS, TRAINS

if TYPE_CHECKING:
    from railuse.settings import Settings


def history_days(lake: Lake, settings: "Settings", day: date) -> list[date]:
    return recorded_before(lake, day, settings.prediction.history_days, [TD_MESSAGES])


# What network.atlas reads.
ATLAS_INPUTS = (
    Input(TRACK_LINKS),
    Input(PARALLEL_TRACKS),
    Input(LOCATIONS),
    Input(LOCATION_TRACKS),
    Input(MOVED_LOCATION_TRACKS),
    Input(SURVEYED_BERTHS, survey_in_force),
    Input(STEP_ROUTES, survey_in_force),
)

HISTORY = Stage(
    "history",
    "Count the ways that trains took between timing points",
    "railuse.stages.prediction.history:build",
    inputs=(Input(TRAINS), Input(TRAIN_CALLS), Input(TRAIN_STEPS), Input(FEED_GAPS)),
    outputs=(LEG_RUNS, WAY_STEPS),
    queries=HISTORY_QUERIES,
)

PREDICTION = Stage(
    "prediction",
    "Predict each train's steps from its schedule and earlier days",
    "railuse.stages.prediction.predict:build",
    inputs=(
        Input(SCHEDULED_TRAINS),
        Input(SCHEDULED_CALLS),
        Input(ASSOCIATIONS),
        Input(LEG_RUNS, history_days),
        Input(WAY_STEPS, history_days),
        *ATLAS_INPUTS,
    ),
    outputs=(PREDICTED_STEPS, AVOIDED_LINKS),
    queries=PREDICTION_QUERIES,
    version=3,
)

EVALUATION = Stage(
    "evaluation",
    "Score the day's predictions against its running",
    None,
    inputs=(
        Input(PREDICTED_STEPS),
        Input(TRAINS),
        Input(TRAIN_STEPS),
        Input(SURVEYED_BERTHS, survey_in_force),
    ),
    outputs=(PREDICTION_SCORES, PREDICTION_TOTALS),
)

STAGES = (HISTORY, PREDICTION, EVALUATION)
