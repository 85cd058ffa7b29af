"""Build the layers of speeds and slack when they are asked for, from the days as they stand."""

from collections.abc import Sequence
from datetime import date

from railuse.engine.runner import ANY_DAY, Run, refresh
from railuse.engine.stage import Stage
from railuse.engine.views import write_views
from railuse.engine.work import do_work
from railuse.errors import RailuseError, say
from railuse.lake.database import Connection, connect_lake, run_query
from railuse.lake.store import Lake
from railuse.pages.rows import show
from railuse.settings import Settings
from railuse.stages.catalogue import STAGES, TABLES
from railuse.stages.network.tables import LOCATIONS
from railuse.stages.routing.tables import TRAVERSALS
from railuse.stages.speeds.stages import DAY_SPEEDS, JOURNEY_TABLES, SLACK, SPEEDS
from railuse.stages.speeds.tables import DAY_LINK_SPEEDS, LEG_SLACK
from railuse.stages.trains.tables import TRAINS
from railuse.studies.days import read_days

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


def connect_with_speeds(lake: Lake, settings: Settings, day: date) -> Connection:
    """All that a journey is made from. For a lake that cannot be written, the speeds are made in memory."""
    tables = [*JOURNEY_TABLES, DAY_LINK_SPEEDS, TRAINS, LOCATIONS]
    try:
        build(lake, settings, [(DAY_SPEEDS, day)])
    except OSError:
        db = connect_lake(lake, [*tables, *(source.table for source in SPEEDS.inputs)], [day])
        for stage in (SPEEDS, DAY_SPEEDS):
            do_work(db, stage, day, settings)
        return db
    return connect_lake(lake, tables, [day])


def show_slack(lake: Lake, settings: Settings, asked: Sequence[date] | None) -> None:
    days = read_days(lake, [TRAVERSALS], asked, settings)
    say(*days.notes)
    build_slack(lake, settings, days.used)
    with connect_lake(lake, [LEG_SLACK, DAY_LINK_SPEEDS], days.used) as db:
        run_query(db, "driving/slack_days")
        show(db.sql("FROM slack_days"))
        say("The layers are leg_slack and day_link_speeds. The timetable fills in missing speeds.")
        if db.sql("FROM leg_slack WHERE assumed_level LIMIT 1").fetchall():
            say("Where no gradient is given, the line is taken to be level.")
        if db.sql("FROM day_link_speeds WHERE source = 'osm' LIMIT 1").fetchall():
            say(OSM_CREDIT)
