"""The one list of stages, in running order. The commands and the DAGs are both made from it."""

from railuse.engine.stage import Stage
from railuse.errors import not_among
from railuse.feeds import tables as feeds
from railuse.feeds.schedules import tables as timetable_tables
from railuse.lake.schema import Table
from railuse.stages.capacity import stages as capacity
from railuse.stages.checks import stages as checks
from railuse.stages.corridors import stages as corridors
from railuse.stages.delays import stages as delays
from railuse.stages.naming import stages as naming
from railuse.stages.network import stages as network
from railuse.stages.platforms import stages as platforms
from railuse.stages.prediction import stages as prediction
from railuse.stages.routing import stages as routing
from railuse.stages.section_delays import stages as section_delays
from railuse.stages.signalling import stages as signalling
from railuse.stages.speeds import stages as speeds
from railuse.stages.timetable import stages as timetable
from railuse.stages.timing_points import stages as timing_points
from railuse.stages.trains import stages as trains
from railuse.stages.utilisation import stages as utilisation
from railuse.stages.workings import stages as workings

STAGES = (
    *network.STAGES,
    *signalling.STAGES,
    *timetable.STAGES,
    *trains.STAGES,
    *timing_points.STAGES,
    *prediction.STAGES,
    *routing.STAGES,
    *speeds.STAGES,
    *workings.STAGES,
    *utilisation.STAGES,
    *naming.STAGES,
    *corridors.STAGES,
    *platforms.STAGES,
    *capacity.STAGES,
    *section_delays.STAGES,
    *delays.STAGES,
    *checks.STAGES,
)

NETWORK_STAGES = tuple(stage for stage in STAGES if not stage.daily)
DAY_STAGES = tuple(stage for stage in STAGES if stage.daily and not stage.on_demand)
PRODUCERS = {table.name: stage for stage in STAGES for table in stage.outputs}
TABLES = (*feeds.TABLES, *timetable_tables.TABLES, *(table for stage in STAGES for table in stage.outputs))


def table_named(name: str) -> Table:
    tables = {table.name: table for table in TABLES}
    if name not in tables:
        raise not_among(
            "There is no table", name, tables, [table.name for table in TABLES if table.has_geometry]
        )
    return tables[name]


def stage_named(name: str) -> Stage:
    stages = {stage.name: stage for stage in STAGES}
    if name not in stages:
        raise not_among("There is no stage", name, stages)
    return stages[name]
