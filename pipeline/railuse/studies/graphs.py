"""What the studies' graphs share, and the queries that judge which days can be read."""

from railuse.engine.graph import Graph, Supplied
from railuse.lake.schema import Table
from railuse.stages.network.tables import TRACK_LINKS
from railuse.stages.utilisation.tables import UTILISATION

TERMINUS_CALLS = 5  # what a start or an end counts as, so that a map names termini first


def supplied(table: Table) -> Supplied:
    """A study's table, where Python gives its rows."""
    columns = ", ".join(f'"{column.name}" {column.stored_type}' for column in table.columns)
    return Supplied(table.name, f"One row per {table.row}", columns)


OTHER_TRACK = Graph(
    (UTILISATION, TRACK_LINKS),
    asks=("days_on_other_track",),
    constants={"same_length_m": 1},  # a smaller difference is rounding, and not another link
)

GRAPHS = {"Days that a study can read": OTHER_TRACK}
