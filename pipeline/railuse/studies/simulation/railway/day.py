"""Read the part of a day's plan that a blockage can reach. Times are seconds from the blockage's start."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from functools import cached_property

import numpy as np
import pyarrow as pa

from railuse.arrays import SPACING_M, Columns, in_running_order
from railuse.clock import span, spans
from railuse.engine.workspace import Workspace
from railuse.errors import RailuseError
from railuse.lake.schema import Table
from railuse.lake.store import Lake
from railuse.settings import Settings
from railuse.stages.routing.tables import TRAVERSALS
from railuse.stages.trains.tables import TRAINS
from railuse.stages.workings.tables import WORKINGS
from railuse.studies.days import read_days, show_days
from railuse.studies.simulation.graphs import RUNNING


@dataclass(frozen=True)
class Day:
    """`simulated_trains`, `simulated_calls` and `simulated_links` name what is numbered here."""

    work: Workspace
    trains: int
    links: Columns
    calls: Columns  # these three are in running order, train by train
    signals: Columns
    traversals: Columns

    @cached_property
    def arc_nodes(self) -> np.ndarray:
        """Where each arc starts."""
        return np.column_stack([self.links["start_node"], self.links["end_node"]]).ravel()

    def traversal_at(self, train: np.ndarray, distance: np.ndarray) -> np.ndarray:
        """The traversal that covers each distance along a train's path, or -1 if the train has no path."""
        row = np.searchsorted(self.traversals["along"], train * SPACING_M + distance, "right") - 1
        return np.where(np.append(self.traversals["train"], -1)[row] == train, row, -1)

    def link_at(self, train: np.ndarray, distance: np.ndarray) -> np.ndarray:
        return np.append(self.traversals["arc"], -1)[self.traversal_at(train, distance)] // 2


def check_days(
    lake: Lake, asked: Sequence[date], settings: Settings, *also: Table
) -> tuple[list[date], list[str]]:
    """The days that can be simulated, and what the user must be told of them."""
    if not any(lake.keys(TRAVERSALS, day) and lake.keys(TRAINS, day) for day in asked):
        built = lake.days(TRAVERSALS)
        held = f"It has {len(built)} between {built[0]} and {built[-1]}. " if built else ""
        raise RailuseError(
            f"{lake.root}: no planned paths for {span(asked)}. {held}Run `railuse run --from {asked[0]}`."
        )
    days = read_days(lake, [TRAVERSALS, WORKINGS, *also], asked, settings)
    if lacking := [day for day in days.used if not lake.keys(WORKINGS, day)]:
        return days.used, [*days.notes, f"No workings for {spans(lacking)}, so no train waits for its unit."]
    return days.used, days.notes


def read_day(work: Workspace, lake: Lake, day: date, start: datetime, seconds: int) -> Day:
    work.bind(day=day, start_s=int(start.timestamp()), blocked_s=seconds)
    for table in work.graph.inputs:
        if table == TRAINS or not table.daily:
            show_days(work.db, lake, table, [day + timedelta(n) for n in (-1, 0, 1)])
    # Which days the other inputs need is known only once the trains are chosen.
    days = sorted({day, *work.column("SELECT DISTINCT service_date FROM simulated_trains").to_pylist()})
    for table in RUNNING:
        show_days(work.db, lake, table, days)

    traversals = in_running_order(work.arrays("FROM simulated_traversals"))
    traversals["along"] = traversals["train"] * SPACING_M + traversals["distance"]
    links = work.arrays("SELECT * EXCLUDE (link_id, elr, geometry) FROM simulated_links")
    calls = work.arrays("SELECT * EXCLUDE (tiploc, planned_arrival, planned_departure) FROM simulated_calls")
    signals = in_running_order(work.arrays("FROM simulated_signals"))
    for rows, name in ((signals, "signal"), (calls, "location")):
        rows[name] = pa.array(rows[name]).dictionary_encode().indices.to_numpy()
    return Day(work, work.value("SELECT count(*) FROM simulated_trains"), links, calls, signals, traversals)
