"""DuckDB connections, views over lake files, and the queries in sql/."""

import glob
from collections.abc import Iterable, Sequence
from datetime import date
from pathlib import Path
from typing import Any

import duckdb

from railuse.lake.schema import Table
from railuse.lake.store import Lake

Connection = duckdb.DuckDBPyConnection

# Not by hive partitioning, which would take a column from any folder above the lake named like `kind=x`.
DAY_OF_FILE = "regexp_extract(filename, '.*service_date=(.{10})', 1)::DATE"


def connect(threads: int | None = None, memory: str | None = None, spill: Path | None = None) -> Connection:
    """A connection that works in UTC, sees geometry as WKB and never downloads an extension."""
    config: dict[str, Any] = {"autoinstall_known_extensions": False}
    if threads:
        config["threads"] = threads
    if memory:
        config["memory_limit"] = memory
    if spill:
        config["temp_directory"] = str(spill)
    return set_up(duckdb.connect(config=config))


def beside(db: Connection) -> Connection:
    """A connection for another thread. It shares the limits of `db`, and has its own temporary tables."""
    return set_up(db.cursor())


def set_up(db: Connection) -> Connection:
    db.execute("SET TimeZone = 'UTC'; SET enable_geoparquet_conversion = false")
    db.execute("SET enable_progress_bar = false")
    return db


def literal(text: object) -> str:
    """A quoted SQL string, for the statements (views, COPY) that cannot bind a parameter."""
    return "'" + str(text).replace("'", "''") + "'"


def select_files(table: Table, files: Sequence[Path]) -> str:
    """A SELECT of a table's columns from some of its files; with none, no rows of the right types."""
    if not files:
        nulls = [f'NULL::{column.stored_type} AS "{column.name}"' for column in table.columns]
        return f"SELECT {', '.join(nulls + ['NULL::DATE AS service_date'] * table.daily)} WHERE false"
    paths = ", ".join(literal(glob.escape(str(file))) for file in files)
    # A column that was declared after a file was written reads as null.
    fields = ", ".join(
        f"{literal(c.name)}: {{name: {literal(c.name)}, type: {literal(c.stored_type)}, default_value: NULL}}"
        for c in table.columns
    )
    folders = {file.parent.name for file in files}
    day = f"DATE {literal(min(folders).partition('=')[2])}" if len(folders) == 1 else DAY_OF_FILE
    source = f"read_parquet([{paths}], hive_partitioning = false, schema = MAP {{{fields}}})"
    return select_from(table, source, day, distinct=table.overlapping and len(folders) < len(files))


def select_from(table: Table, source: str, day: str, *, distinct: bool) -> str:
    names = [f'"{column.name}"' for column in table.columns] + [f"{day} AS service_date"] * table.daily
    return f"SELECT {'DISTINCT ' * distinct}{', '.join(names)} FROM {source}"


def create_view(db: Connection, table: Table, files: Sequence[Path], name: str | None = None) -> None:
    db.execute(f'CREATE OR REPLACE VIEW "{name or table.name}" AS {select_files(table, files)}')


def connect_lake(lake: Lake, tables: Iterable[Table], days: Sequence[date] | None = None) -> Connection:
    """A connection with a view of each of some tables: the daily ones for `days`, or else for every day."""
    db = connect()
    for table in tables:
        partitions = days if table.daily and days is not None else [None]
        create_view(db, table, [file for day in partitions for file in lake.files(table, day)])
    return db
