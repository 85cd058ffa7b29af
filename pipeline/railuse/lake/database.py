"""DuckDB connections, views over lake files, and the queries in sql/."""

import glob
import re
from collections.abc import Iterable, Sequence
from datetime import date
from functools import cache
from pathlib import Path
from typing import Any

import duckdb

from railuse.lake.schema import Table
from railuse.lake.store import Lake

Connection = duckdb.DuckDBPyConnection

# Not by hive partitioning, which would take a column from any folder above the lake named like `kind=x`.
DAY_OF_FILE = "regexp_extract(filename, '.*service_date=(.{10})', 1)::DATE"

_PACKAGE = Path(__file__).parents[1]
SQL_FOLDER = _PACKAGE / "_sql" if (_PACKAGE / "_sql").is_dir() else _PACKAGE.parents[1] / "sql"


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


# LEGACY: the files of queries that are still run under an earlier name.
RENAMED = {
    "corridors/cuts": "corridors/leg_cuts",
    "corridors/candidates": "corridors/corridor_ends",
    "corridors/legs": "corridors/distinct_legs",
    "corridors/passes": "corridors/place_to_place",
    "delay_causes/chains/known_trains": "delay_causes/chains/trains_about",
    "report/delay/initial_delays": "report/delay/initial_delay_totals",
    "report/delay/incidents": "report/delay/worst_incidents",
    "report/delay/knock_on": "report/delay/knock_on_totals",
    "report/feeds/feed_gaps": "report/feeds/longest_gaps",
    "report/running/punctuality": "report/running/operator_punctuality",
    "simulation/day_calls": "simulation/simulated_calls",
    "simulation/links": "simulation/simulated_links",
    "routing/runs": "routing/numbered_trains",
    "prediction/runs": "prediction/trains_to_predict",
    "survey/day_messages": "survey/sliced_messages",
    "survey/offers": "survey/signal_offers",
}


@cache
def query_text(query: str) -> str:
    """The text of sql/<query>.sql."""
    return (
        (SQL_FOLDER / f"{RENAMED.get(query, query)}.sql")
        .read_text(encoding="utf-8")
        .strip()
        .removesuffix(";")
    )


def used_by(text: str, parameters: dict[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in parameters.items() if re.search(rf"\${name}\b", text)}


def run_query(db: Connection, query: str, into: str | None = None, **parameters: Any) -> None:
    """Keep the rows of sql/<query>.sql as a table named after the file. Spare parameters are ignored."""
    text = query_text(query)
    db.execute(
        f'CREATE OR REPLACE TEMP TABLE "{into or Path(query).name}" AS\n{text}', used_by(text, parameters)
    )


def view_query(db: Connection, query: str, into: str | None = None, **parameters: Any) -> None:
    """As `run_query`, but make a view. That cannot bind a parameter, so it gets variables of its own."""
    view, text = into or Path(query).name, query_text(query)
    for name, value in used_by(text, parameters).items():
        db.execute(f"SET VARIABLE {view}_{name} = ?", [value])
        text = re.sub(rf"\${name}\b", f"getvariable('{view}_{name}')", text)
    db.execute(f'CREATE OR REPLACE TEMP VIEW "{view}" AS\n{text}')
