"""A connection on which every table of a lake is a view."""

from collections.abc import Iterable

from railuse.lake.database import Connection, connect, create_view
from railuse.lake.schema import Table
from railuse.lake.store import Lake


def connect_lake(lake: Lake, tables: Iterable[Table]) -> Connection:
    db = connect()
    for table in tables:
        create_view(db, table, lake.files(table))
    return db
