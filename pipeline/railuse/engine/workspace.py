"""The one way to run a query: ask for rows, and what they need is made in order and freed when done with."""

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import date
from functools import cache
from typing import Any, Literal

import duckdb
import numpy as np
import pyarrow as pa

from railuse.engine.graph import Graph, Supplied
from railuse.engine.queries import parse, parsing, query_files, query_text
from railuse.errors import RailuseError
from railuse.lake.database import Connection, connect_lake
from railuse.lake.store import Lake

# Arrow passes DuckDB's errors on as text. The others are of the machine or the lake, and not of a query.
MISTAKE = re.compile(
    r"(Binder|Catalog|Conversion|Invalid Input|Mismatch Type|Out of Range) Error(?!.*\.parquet)"
)


class QueryError(RailuseError):
    """DuckDB could not run a query. The message names its file."""


class NotSuppliedError(RailuseError):
    """A query was asked for before Python had given all that it needs."""


@dataclass
class Workspace:
    """A graph on a connection. Each `select` is a SELECT of names that the graph asks for.

    The keywords that follow one are `given` while it runs.
    """

    db: Connection
    graph: Graph
    parameters: dict[str, Any] = field(default_factory=dict)  # besides the graph's constants
    on_made: Callable[[str, bool], None] = lambda name, for_batch: None
    held: dict[str, Literal["TABLE", "VIEW", "ARROW"]] = field(default_factory=dict, init=False)
    made: set[str] = field(default_factory=set, init=False)  # held, or freed since
    released: set[str] = field(default_factory=set, init=False)
    passing: set[str] = field(default_factory=set, init=False)  # names given for the present batch

    def __post_init__(self) -> None:
        # A query's hash ignores the case of its words, so the names of its columns must too.
        self.db.execute("SET preserve_identifier_case = 'lowercase'")
        own, self.parameters = self.parameters, dict(self.graph.constants)
        self.bind(**own)

    # What Python gives

    def bind(self, **values: Any) -> None:
        """Give each name its value, once: rows for a supplied relation, or anything for a $parameter.

        Rows are Arrow data or a dict of arrays. They take the declared types, and lose any other columns.
        """
        for name, value in values.items():
            if name in self.parameters or name in self.made:
                raise ValueError(f"{name} is bound twice")
            if isinstance(source := self.graph.sources.get(name), Supplied):
                self.db.register(name, as_declared(source, value))
                self.hold(name, "ARROW")
            else:
                self.parameters[name] = value

    @contextmanager
    def given(self, **values: Any) -> Iterator[None]:
        """Bind names for one batch or round. Whatever was made from them is forgotten at its end."""
        names = set(values)
        self.passing |= names
        self.bind(**values)
        del values  # so that rows can be freed before the batch ends
        try:
            yield
        finally:
            self.passing -= names
            self.parameters = {name: value for name, value in self.parameters.items() if name not in names}
            for name in [name for name in self.made if self.graph.upstream.get(name, {name}) & names]:
                self.made.remove(name)
                self.free(name)

    # What Python asks

    def relation(self, select: str) -> Any:
        """For rows that are read a batch at a time."""
        self.prepare(select)
        return self.db.sql(self.with_variables("select", select))

    def arrow(self, select: str, /, **values: Any) -> pa.Table:
        with self.given(**values), self.blaming(*parse(select).reads):
            return self.relation(select).to_arrow_table()

    def rows(self, select: str, /, **values: Any) -> list[tuple[Any, ...]]:
        with self.given(**values), self.blaming(*parse(select).reads):
            return self.db.execute(select, self.prepare(select)).fetchall()

    def arrays(self, select: str, /, **values: Any) -> dict[str, np.ndarray]:
        """A numeric column with nulls comes as floats with NaN."""
        table = self.arrow(select, **values)
        columns = dict(zip(table.column_names, table.columns, strict=True))
        del table  # so that each column is freed once it is copied
        return {name: np.require(columns.pop(name).to_numpy(), requirements="W") for name in list(columns)}

    def records(self, select: str, /, **values: Any) -> list[dict[str, Any]]:
        return self.arrow(select, **values).to_pylist()

    def column(self, select: str, /, **values: Any) -> pa.Array:
        return self.arrow(select, **values)[0].combine_chunks()

    def value(self, select: str, /, **values: Any) -> Any:
        return self.rows(select, **values)[0][0]

    def release(self, *names: str) -> None:
        """Python is done with these asks, so they can go as soon as no query needs them."""
        self.released.update(names)
        self.free_unneeded()

    # Running and freeing

    def prepare(self, select: str) -> dict[str, Any]:
        """Make what a SELECT reads, and give the values of its parameters."""
        reads = parse(select).reads
        if undeclared := [name for name in reads if name not in self.graph.asks]:
            raise LookupError(f"{undeclared[0]} is not among the graph's asks")
        self.released -= set(reads)
        for name in reads:
            self.make(name)
        self.make_room()
        return self.values_for(select, select)

    def make(self, name: str) -> None:
        source = self.graph.sources.get(name)
        if name in self.held or (source and not isinstance(source, Supplied)):
            return
        if source:
            raise NotSuppliedError(f"{name} has not been supplied")
        for read in self.graph.reads[name]:
            self.make(read)
        with self.blaming(name):
            kind = self.create(name)
        self.hold(name, kind)

    @contextmanager
    def blaming(self, *names: str) -> Iterator[None]:
        """Name the files of the queries that are running. A view runs as a part of whatever reads it."""
        try:
            yield
        except (duckdb.Error, OSError) as error:
            running = list(names)
            for name in running:
                running += [read for read in self.graph.reads[name] if self.held.get(read) == "VIEW"]
            files = [str(query_files()[name]) for name in dict.fromkeys(running) if self.graph.is_query(name)]
            if not (files and MISTAKE.match(str(error))):
                raise
            raise QueryError(f"{' or '.join(files)}: {error}") from None

    def create(self, name: str) -> Literal["TABLE", "VIEW"]:
        select = query_text(name) if self.graph.is_query(name) else f'FROM "{self.graph.aliases[name]}"'
        if name in self.graph.views or name in self.graph.aliases:
            self.db.execute(f'CREATE TEMP VIEW "{name}" AS {self.with_variables(name, select)}')
            return "VIEW"
        self.make_room()
        if as_written := name in self.graph.joined_as_written:
            self.db.execute("SET disabled_optimizers = 'join_order, build_side_probe_side'")
        self.db.execute(f'CREATE TEMP TABLE "{name}" AS {select}', self.values_for(name, select))
        if as_written:
            self.db.execute("RESET disabled_optimizers")
        return "TABLE"

    def make_room(self) -> None:
        """Called before each query that does any work."""

    def values_for(self, query: str, select: str) -> dict[str, Any]:
        names = parse(select).parameters
        if unbound := [name for name in names if name not in self.parameters]:
            raise NotSuppliedError(f"{query_files().get(query, query)}: ${unbound[0]} has no value")
        return {name: self.parameters[name] for name in names}

    def with_variables(self, view: str, select: str) -> str:
        """A view cannot bind a parameter, so it gets variables of its own."""
        for name, value in self.values_for(view, select).items():
            self.db.execute(f"SET VARIABLE {view}_{name} = ?", [value])
            select = re.sub(rf"\${name}\b", f"getvariable('{view}_{name}')", select, flags=re.IGNORECASE)
        return select

    def hold(self, name: str, kind: Literal["TABLE", "VIEW", "ARROW"]) -> None:
        self.held[name] = kind
        self.made.add(name)
        self.on_made(name, bool(self.passing & self.graph.upstream.get(name, set())))
        self.free_unneeded()

    def is_needed(self, name: str) -> bool:
        """By Python, a query that is still to run, a view, or a query that runs again for each batch."""
        if name in self.graph.asks and name not in self.released:
            return True
        upstream = self.graph.upstream
        return any(
            reader not in self.made
            or self.held.get(reader) == "VIEW"
            or self.passing & upstream[reader] - upstream[name]
            for reader in self.graph.readers.get(name, [])
        )

    def free_unneeded(self) -> None:
        for name in reversed(list(self.held)):  # readers first, since a view that goes lets go of its tables
            if not self.is_needed(name):
                self.free(name)

    def free(self, name: str) -> None:
        if (kind := self.held.pop(name, None)) == "ARROW":
            self.db.unregister(name)
        elif kind:
            self.db.execute(f'DROP {kind} temp."{name}"')


@cache
def no_rows(relation: Supplied) -> pa.Table:
    with parsing() as db:
        return db.sql(f"SELECT unnest(NULL::STRUCT({relation.columns})) LIMIT 0").to_arrow_table()


def as_declared(relation: Supplied, rows: Any) -> pa.Table:
    columns = {}
    for column in no_rows(relation).schema:
        values = rows[column.name]
        if not isinstance(values, pa.Array | pa.ChunkedArray):
            values = pa.array(values, column.type) if len(values) else pa.array([], column.type)
        is_coded = pa.types.is_dictionary(values.type) and values.type.value_type == column.type
        columns[column.name] = values if is_coded else values.cast(column.type)
    return pa.table(columns)


@contextmanager
def open_workspace(
    lake: Lake, graph: Graph, days: Sequence[date] | None = None, /, **parameters: Any
) -> Iterator[Workspace]:
    """For a study. The daily inputs have `days`, or else every day."""
    with connect_lake(lake, graph.inputs, days) as db:
        yield Workspace(db, graph, parameters)
