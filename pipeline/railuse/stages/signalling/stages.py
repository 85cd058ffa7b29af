"""The stages that place signals and berths."""

from railuse.engine.graph import Graph
from railuse.engine.stage import Input, Stage
from railuse.feeds.tables import (
    LISTED_BERTHS,
    LISTED_STEPS,
    LOCATION_POINTS,
    OVERRIDES,
    SIGNAL_ASSETS,
    SMART_STEPS,
)
from railuse.stages.network.tables import LOCATIONS, TRACK_LINKS
from railuse.stages.recordings import TD_WITH_REPEATS
from railuse.stages.signalling.graphs import SIGNAL_QUERIES, SURVEY_QUERIES
from railuse.stages.signalling.survey_days import latest_survey, surveyed_days
from railuse.stages.signalling.tables import BERTHS, SIGNALS, STEP_ROUTES, SURVEYED_BERTHS

SIGNAL_PLACES = Stage(
    "signals",
    "Name each signal and put it on its link",
    "railuse.stages.signalling.signals:build",
    inputs=(Input(SIGNAL_ASSETS), Input(OVERRIDES), Input(TRACK_LINKS)),
    outputs=(SIGNALS,),
    queries=SIGNAL_QUERIES,
    version=2,
)

SURVEY = Stage(
    "survey",
    "Put berths on their signals and route the steps between them",
    "railuse.stages.signalling.survey:build",
    inputs=(
        # The survey drops repeated messages a date at a time, which a view of all its dates could not.
        Input(TD_WITH_REPEATS, surveyed_days),
        Input(SMART_STEPS),
        Input(LISTED_BERTHS),
        Input(LISTED_STEPS),
        Input(LOCATION_POINTS),
        Input(OVERRIDES),
        Input(TRACK_LINKS),
        Input(LOCATIONS),
        Input(SIGNALS),
    ),
    outputs=(SURVEYED_BERTHS, STEP_ROUTES),
    queries=SURVEY_QUERIES,
    on_demand=True,
)

LATEST_BERTHS = Stage(
    "berths",
    "Publish the berths of the latest survey",
    "railuse.stages.signalling.publish:build",
    inputs=(Input(SURVEYED_BERTHS, latest_survey),),
    outputs=(BERTHS,),
    queries=Graph(aliases={"berths": "surveyed_berths"}),
)

STAGES = (SIGNAL_PLACES, SURVEY, LATEST_BERTHS)
