"""Build the layers of speeds and slack when they are asked for, from the days as they stand."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import date

import pyarrow as pa

from railuse.engine.graph import Graph
from railuse.engine.runner import ANY_DAY, Run, refresh
from railuse.engine.stage import Stage
from railuse.engine.views import write_views
from railuse.engine.work import do_work
from railuse.engine.workspace import Workspace, open_workspace
from railuse.errors import RailuseError, say
from railuse.lake.database import Connection, connect_lake
from railuse.lake.store import Lake
from railuse.pages.rows import show
from railuse.settings import Settings
from railuse.stages.catalogue import STAGES, TABLES
from railuse.stages.routing.tables import TRAVERSALS
from railuse.stages.speeds.stages import DAY_SPEEDS, SLACK, SPEEDS
from railuse.studies.days import read_days
from railuse.studies.driving.graphs import DRIVE, SLACK_SUMMARY

OSM_CREDIT = "Line speeds from OpenStreetMap are © OpenStreetMap contributors, under the ODbL."


def build(lake: Lake, settings: Settings, jobs: Sequence[tuple[Stage, date]]) -> None:
    """What they read is not rebuilt: that is for `railuse run`, and could take hours."""
    run = Run(lake, settings, STAGES)
    for stage, day in [(SPEEDS, ANY_DAY), *jobs]:
        if not refresh(run, stage, day, force=False):
            raise RailuseError(
                f"{lake.root}: another run is changing what {stage.name} reads. Try again later."
            )
    if run.built:
        write_views(lake, TABLES)


def build_slack(lake: Lake, settings: Settings, days: Sequence[date]) -> None:
    build(lake, settings, [(stage, day) for day in days for stage in (DAY_SPEEDS, SLACK)])


@contextmanager
def open_with_speeds(lake: Lake, settings: Settings, day: date) -> Iterator[Workspace]:
    """All that a journey is made from. For a lake that cannot be written, the speeds are made in memory."""
    unstored: dict[str, pa.Table] = {}

    def connected(graph: Graph) -> Connection:
        db = connect_lake(lake, graph.inputs, [day])
        for name, rows in unstored.items():
            db.register(name, rows)
        return db

    try:
        build(lake, settings, [(DAY_SPEEDS, day)])
    except OSError:
        for stage in (SPEEDS, DAY_SPEEDS):
            with connected(stage.graph) as db:
                work = do_work(db, stage, day, settings)
                unstored |= {table.name: work.arrow(f"FROM {table.name}") for table in stage.outputs}
    with connected(DRIVE) as db:
        yield Workspace(db, DRIVE)


def show_slack(lake: Lake, settings: Settings, asked: Sequence[date] | None) -> None:
    days = read_days(lake, [TRAVERSALS], asked, settings)
    say(*days.notes)
    build_slack(lake, settings, days.used)
    with open_workspace(lake, SLACK_SUMMARY, days.used) as work:
        show(work.relation("FROM slack_days"))
        say("The layers are leg_slack and day_link_speeds. The timetable fills in missing speeds.")
        if work.rows("FROM leg_slack WHERE assumed_level LIMIT 1"):
            say("Where no gradient is given, the line is taken to be level.")
        if work.rows("FROM day_link_speeds WHERE source = 'osm' LIMIT 1"):
            say(OSM_CREDIT)
