"""Every table of a lake as a view: on a connection of ours, and in a file for a bare DuckDB shell."""

import re
from collections.abc import Collection, Iterator, Mapping, Sequence

from railuse.engine.graph import Graph
from railuse.engine.queries import parse_query, parsed_once, query_files, query_text
from railuse.lake.database import (
    DAY_OF_FILE,
    Connection,
    literal,
    select_files,
    select_from,
)
from railuse.lake.schema import GEOMETRY, Table
from railuse.lake.store import STATE, Lake

VIEWS_FILE = "views.sql"
HEADER = """-- Every table of this lake by name. In this folder, run: duckdb -init views.sql
-- From anywhere else, first: SET file_search_path = 'path/to/this/folder';
"""
ASKS_FOR_ALL = {
    "show",
    "describe",
    "information_schema",
    "duckdb_views",
    "duckdb_columns",
    "sqlite_master",
    "pragma",
}
STAMPS = "stage_runs"
STAMP_COLUMNS = {
    "stage": "VARCHAR",
    "service_date": "DATE",
    "rows": "MAP(VARCHAR, BIGINT)",
    "counts": "MAP(VARCHAR, BIGINT)",
    "notes": "VARCHAR[]",
    "seconds": "DOUBLE",
    "finished_at": "TIMESTAMPTZ",
}


def select_all(lake: Lake, table: Table, root: str) -> str:
    """A pattern and not a list of files, so that the view takes in days that are built later."""
    if not lake.holds(table):
        return select_files(table, [])
    pattern = literal(f"{root}{table.name}/{'*/' * table.daily}*.parquet")
    source = f"read_parquet({pattern}, hive_partitioning = false, filename = true)"
    if lake.upgraded:  # this reads every file's footer, so other lakes are spared it
        nulls = ", ".join(f'NULL::{c.type} AS "{c.name}"' for c in table.columns if c.type != GEOMETRY)
        source = f"(FROM {source[:-1]}, union_by_name = true) UNION ALL BY NAME SELECT {nulls} WHERE false)"
    return select_from(table, source, DAY_OF_FILE, distinct=table.overlapping)


def select_stamps(lake: Lake, root: str) -> str:
    if not lake.storage.names(f"{STATE}/stamps", ".json"):
        nulls = ", ".join(f"NULL::{kind} AS {name}" for name, kind in STAMP_COLUMNS.items())
        return f"SELECT {nulls} WHERE false"
    pattern = literal(f"{root}{STATE}/stamps/*.json")
    return f"FROM read_json({pattern}, hive_partitioning = false, columns = {STAMP_COLUMNS})"


def comments(view: str, meanings: Mapping[str, str]) -> list[str]:
    return [f'COMMENT ON COLUMN {view}."{name}" IS {literal(meaning)}' for name, meaning in meanings.items()]


def view_graph(tables: Sequence[Table], names: Collection[str] | None = None) -> Graph:
    """Of the views in sql/views, or of those among some `names`."""
    views = [name for name, file in query_files().items() if file.parent.name == "views"]
    return Graph(tuple(tables), asks=tuple(name for name in views if names is None or name in names))


def statements(lake: Lake, tables: Sequence[Table], root: str, query: str | None = None) -> Iterator[str]:
    """With a query, only those for the views that it may need, since making a view opens a file.

    That goes by its words, as a user's SQL may be any statements at all.
    """
    wanted = set(re.findall(r"\w+", (query or "").lower()))
    if query is None or wanted & ASKS_FOR_ALL:
        wanted = {STAMPS, *query_files(), *(table.name for table in tables)}
    graph = view_graph(tables, wanted)
    wanted |= set(graph.reads)
    for table in tables:
        if table.name in wanted:
            yield f"CREATE OR REPLACE VIEW {table.name} AS {select_all(lake, table, root)}"
            yield f"COMMENT ON VIEW {table.name} IS {literal(f'One row per {table.row}')}"
            yield from comments(table.name, table.meanings)
    if STAMPS in wanted:
        yield f"CREATE OR REPLACE VIEW {STAMPS} AS {select_stamps(lake, root)}"
    for name in graph.queries:
        select, parameters = query_text(name), ", ".join(parse_query(name).parameters)
        if parameters:
            yield f"CREATE OR REPLACE MACRO {name}({parameters}) AS TABLE\n{select.replace('$', '')}"
        else:
            yield f"CREATE OR REPLACE VIEW {name} AS\n{select}"
            yield from comments(name, view_meanings(name, tables))


def view_meanings(view: str, tables: Sequence[Table]) -> dict[str, str]:
    """A column of the last SELECT, which has one on each line, means what the comment on its line says,
    or else what it means in the first table named that has it."""
    named = {table.name: table for table in tables}
    known: dict[str, str] = {}
    for name in parse_query(view).reads:
        known = named[name].meanings | known if name in named else known
    columns = re.split(r"(?m)^FROM\b", re.split(r"(?m)^SELECT\b", query_text(view))[-1])[0]
    lines = re.findall(r"(?m)^    (?:\S.* AS |\w+\.)?(\w+),?(?: +-- (.*))?$", columns)
    return {name: said or known[name] for name, said in lines if said or name in known}


def write_views(lake: Lake, tables: Sequence[Table]) -> None:
    """Paths in the file are relative, so it still holds when the lake is moved."""

    def text() -> str:
        with parsed_once(lake):
            return HEADER + "".join(f"{statement};\n" for statement in statements(lake, tables, ""))

    if lake.storage.read(VIEWS_FILE) != text().encode():
        with lake.exclusive("views"):
            lake.storage.write(VIEWS_FILE, text())


def create_views(db: Connection, lake: Lake, tables: Sequence[Table], query: str | None = None) -> None:
    """The views of the views file, wherever the current folder is."""
    db.execute(";\n".join(statements(lake, tables, lake.storage.attach(db), query)))
