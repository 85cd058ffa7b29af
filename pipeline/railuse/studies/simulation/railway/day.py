"""Read the part of a day's plan that a blockage can reach. Times are seconds from the blockage's start."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from functools import cached_property
from typing import Any

import numpy as np
import pyarrow as pa

from railuse.arrays import Columns, in_running_order
from railuse.errors import RailuseError
from railuse.lake.database import Connection, create_view, query_text, run_query
from railuse.lake.schema import Table
from railuse.lake.store import Lake
from railuse.settings import Settings
from railuse.stages.network.tables import LOCATION_TRACKS, LOCATIONS, TRACK_LINKS
from railuse.stages.routing.tables import PATH_POINTS, TRAVERSALS
from railuse.stages.signalling.tables import BERTHS
from railuse.stages.trains.tables import TRAIN_CALLS, TRAINS
from railuse.stages.workings.tables import WORKINGS
from railuse.studies.days import read_days, span, spans

NEXT_DAY_S = 3 * 3600  # the next day's trains take part if they set out within this time of the line clearing
SPACING_M = 1e7  # paths are laid end to end on one axis, further apart than any is long


@dataclass(frozen=True)
class Day:
    """`db` holds the tables `day_trains`, `day_calls` and `links`, which name what is numbered here."""

    db: Connection
    start_s: int  # time zero, since 1970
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


def fetch(db: Connection, query: str, **parameters: Any) -> Columns:
    return db.execute(query_text(f"simulation/{query}"), parameters).fetchnumpy()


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


def read_day(db: Connection, lake: Lake, day: date, start: datetime, seconds: int) -> Day:
    start_s = int(start.timestamp())
    for table in (TRACK_LINKS, LOCATIONS, LOCATION_TRACKS, BERTHS):
        create_view(db, table, lake.files(table))
    around = [day + timedelta(n) for n in (-1, 0, 1)]
    create_view(db, TRAINS, [file for each in around for file in lake.files(TRAINS, each)])
    run_query(
        db, "simulation/day_trains", day=day, start_s=start_s, last_start_s=start_s + seconds + NEXT_DAY_S
    )

    days = sorted(
        {day, *(row[0] for row in db.sql("SELECT DISTINCT service_date FROM day_trains").fetchall())}
    )
    for table in (TRAIN_CALLS, WORKINGS, PATH_POINTS, TRAVERSALS):
        create_view(db, table, [file for each in days for file in lake.files(table, each)])
    run_query(db, "simulation/links")
    run_query(db, "simulation/day_calls", start_s=start_s)
    traversals = in_running_order(fetch(db, "day_traversals", start_s=start_s))
    traversals["along"] = traversals["train"] * SPACING_M + traversals["distance"]
    links: Any = db.sql("SELECT * EXCLUDE (link_id, elr) FROM links").fetchnumpy()
    calls: Any = db.sql(
        "SELECT * EXCLUDE (tiploc, planned_arrival, planned_departure) FROM day_calls"
    ).fetchnumpy()
    trains = db.sql("SELECT count(*) FROM day_trains").fetchall()[0][0]
    signals = in_running_order(fetch(db, "day_signals", start_s=start_s))
    for rows, name in ((signals, "signal"), (calls, "location")):
        rows[name] = pa.array(rows[name]).dictionary_encode().indices.to_numpy()
    return Day(db, start_s, trains, links, calls, signals, traversals)
