"""A day's planned paths as routes to drive: one for each set of trains that share a path, stops and stock."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache, partial

import numpy as np
import pyarrow as pa

from railuse.arrays import Columns, firsts, rows_of
from railuse.engine.workspace import Workspace
from railuse.settings.driving import DrivingSettings
from railuse.stages.speeds.course import Route
from railuse.stages.speeds.stock import MPH, Stock, choose_stock

GIVEN = ("user", "osm")
PATTERNS = """
    SELECT train_id, power_type, timing_load, speed_mph, freight FROM like_trains
    WHERE train_id = pattern ORDER BY train_id"""
CALLS = """
    SELECT train_id, seq, stops, distance_m, planned_at_s FROM placed_calls
    WHERE train_id IN (SELECT pattern FROM like_trains) ORDER BY train_id, seq"""


@dataclass(frozen=True)
class Journey:
    """From the first timing point that the path passes to the last."""

    train_id: str
    stock: Stock
    route: Route  # with no limit where no speed is known
    origin_m: float  # how far along the planned path the route begins
    link_id: np.ndarray  # by stretch of the route
    source: np.ndarray  # of its speed: one of GIVEN, `timetable` or `none`
    surveyed: np.ndarray  # its gradient is given
    seq: np.ndarray  # by timing point
    call_m: np.ndarray
    stops: np.ndarray
    placed: np.ndarray  # false where the position is only interpolated from the planned times
    jumps_m: np.ndarray  # where the path breaks off and starts again elsewhere

    def leg_metres(self, chosen: np.ndarray) -> np.ndarray:
        """For each leg, the sum of a figure by stretch times the length of it that the leg covers."""
        edges = self.route.edges_m
        return np.diff(np.interp(self.call_m, edges, np.append(0, np.cumsum(chosen * np.diff(edges)))))

    @property
    def broken(self) -> np.ndarray:
        """By leg. A jump at a timing point may belong to the leg on either side."""
        return np.searchsorted(self.jumps_m, self.call_m[1:] + 1) > np.searchsorted(
            self.jumps_m, self.call_m[:-1] - 1
        )


def by_train(work: Workspace, select: str) -> dict[str, Columns]:
    """Rows that come in order of train."""
    table = work.arrow(select)
    trains = table["train_id"].combine_chunks().dictionary_encode()
    columns = {name: table[name].to_numpy() for name in table.column_names if name != "train_id"}
    bounds = firsts(trains.indices.to_numpy(), len(trains.dictionary))
    return {
        train: rows_of(columns, slice(bounds[n], bounds[n + 1]))
        for n, train in enumerate(trains.dictionary.to_pylist())
    }


def joined(parts: Sequence[Columns]) -> dict[str, pa.Array]:
    """Several journeys' rows end to end, with null for NaN. With no parts, any column is empty."""
    columns = defaultdict(list)
    for name in parts[0] if parts else ():
        columns[name] = pa.array(np.concatenate([part[name] for part in parts]), from_pandas=True)
    return columns


def journey(train_id: str, stock: Stock, calls: Columns, path: Columns) -> Journey:
    known = np.flatnonzero(~np.isnan(calls["distance_m"]))
    calls = rows_of(calls, slice(known[0], known[-1] + 1))
    placed = ~np.isnan(calls["distance_m"])
    origin = calls["distance_m"][placed].min()
    guessed = np.interp(calls["planned_at_s"], calls["planned_at_s"][placed], calls["distance_m"][placed])
    call_m = np.fmax.accumulate(np.where(placed, calls["distance_m"], guessed) - origin)
    start = np.maximum.accumulate(path["start_m"] - origin).clip(0, call_m[-1])
    start[0] = 0
    kept = np.diff(start, append=call_m[-1]) > 0
    gradient = path["gradient_permille"][kept]
    route = Route(
        np.append(start[kept], call_m[-1]),
        np.nan_to_num(path["speed_mph"][kept] * MPH, nan=np.inf),
        np.nan_to_num(gradient),
        np.append(call_m[calls["stops"]], start[path["reverses"]]),
        start_ms=0 if calls["stops"][0] else np.inf,
        end_ms=0 if calls["stops"][-1] else np.inf,
    )
    stretches = path["link_id"][kept], path["source"][kept], ~np.isnan(gradient)
    timing_points = calls["seq"], call_m, calls["stops"], placed
    return Journey(train_id, stock, route, origin, *stretches, *timing_points, start[path["jumps"]])


def journeys(work: Workspace, settings: DrivingSettings) -> Iterator[Journey]:
    """With a $train_id, that train's alone."""
    calls, paths = by_train(work, CALLS), by_train(work, "FROM path_stretches")
    stock_for = cache(partial(choose_stock, settings=settings))
    return (
        journey(train, stock_for(*timed_as), calls[train], paths[train])
        for train, *timed_as in work.rows(PATTERNS)
        if train in paths
    )
