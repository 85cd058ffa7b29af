"""Run a user's SQL over a lake."""

import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager

import duckdb

from railuse.engine.views import create_views, view_graph
from railuse.errors import RailuseError, say
from railuse.lake.database import Connection, connect
from railuse.lake.store import Lake
from railuse.pages.rows import show, write_csv, write_json
from railuse.settings import Settings
from railuse.stages.catalogue import TABLES


@contextmanager
def queried(lake: Lake, settings: Settings, text: str) -> Iterator[Connection]:
    """A connection with the views for SQL that a user wrote: what DuckDB refuses is theirs to put right."""
    with connect(settings.threads, settings.database_memory) as db:
        db.execute("SET enable_geoparquet_conversion = true")
        try:
            create_views(db, lake, TABLES, text)
            yield db
        except duckdb.Error as error:
            raise RailuseError(str(error)) from None


def names_read(select: str) -> set[str]:
    """What a query selects from, through any views. A word taken for a table costs only a needless note."""
    names = set(re.findall(r'(?:\bfrom|\bjoin|\btable|,)[\s("]+(\w+)', select.lower()))
    return names | set(view_graph(TABLES, names).reads)


def run_sql(lake: Lake, settings: Settings, text: str, form: str) -> None:
    with queried(lake, settings, text) as db:
        rows = db.sql(text)
        if rows is not None:
            print_rows(rows, form)


def print_rows(rows: duckdb.DuckDBPyRelation, form: str) -> None:
    if form == "table" and rows.columns[-1] == "explain_value":  # already drawn
        say(*(plan for _, plan in rows.fetchall()))
    elif form == "table":
        show(rows)
    else:
        (write_csv if form == "csv" else write_json)(rows, sys.stdout)
