"""How a stage is declared. Declarations import nothing heavy, so Airflow can read them at parse time."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta
from functools import cached_property
from typing import TYPE_CHECKING

from railuse.engine.graph import Graph
from railuse.engine.queries import query_files
from railuse.lake.schema import Table
from railuse.lake.store import Lake

if TYPE_CHECKING:
    from railuse.settings import Settings

# Which partitions of a daily table a stage reads when it builds a given day.
Days = Callable[[Lake, "Settings", date], Sequence[date]]


def around(before: int = 0, after: int = 0) -> Days:
    return lambda lake, settings, day: [day + timedelta(n) for n in range(-before, after + 1)]


@dataclass(frozen=True)
class Input:
    """A stage sees only these files, so it cannot look ahead, and is stale exactly when they change."""

    table: Table
    days: Days = around()  # noqa: RUF009
    view: str | None = None  # the name in SQL, when it is not the table's

    @property
    def name(self) -> str:
        return self.view or self.table.name


@dataclass(frozen=True)
class Stage:
    name: str
    purpose: str
    build: str | None  # "module:function", which takes a railuse.engine.work.Work; None if SQL does it all
    inputs: tuple[Input, ...]
    outputs: tuple[Table, ...]
    queries: Graph = Graph()  # noqa: RUF009
    settings: tuple[str, ...] = ()  # such as "delays.threshold_s", which is then also $threshold_s
    version: int = 1  # raise it when a change to its Python changes the results, to make stored ones stale
    on_demand: bool = False  # built only for the days that a later stage asks for

    @property
    def daily(self) -> bool:
        return self.outputs[0].daily

    @cached_property
    def graph(self) -> Graph:
        """Its `queries`, with its inputs, and an ask for each output that has a query of its name."""
        inputs = tuple(replace(source.table, name=source.name) for source in self.inputs)
        known = {*query_files(), *self.queries.aliases}
        return self.queries | Graph(inputs, asks=tuple(t.name for t in self.outputs if t.name in known))
