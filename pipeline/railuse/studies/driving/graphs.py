"""The queries of `railuse drive` and `railuse slack`."""

from railuse.engine.graph import Graph
from railuse.stages.speeds.graphs import JOURNEYS, WITH_ESTIMATES
from railuse.stages.speeds.stages import JOURNEY_TABLES
from railuse.stages.speeds.tables import DAY_LINK_SPEEDS, LEG_SLACK
from railuse.studies.train.graphs import SEARCH

DRIVE = (SEARCH | JOURNEYS | WITH_ESTIMATES) | Graph(
    (*JOURNEY_TABLES, DAY_LINK_SPEEDS), asks=("driven_calls", "passed_points")
)
SLACK_SUMMARY = Graph((LEG_SLACK, DAY_LINK_SPEEDS), asks=("slack_days", "leg_slack", "day_link_speeds"))

GRAPHS = {"railuse drive": DRIVE, "railuse slack": SLACK_SUMMARY}
