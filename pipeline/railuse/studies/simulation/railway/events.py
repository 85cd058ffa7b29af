"""Turn a day's paths into events: timing points, signals, junctions and the ends of the blockage."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from railuse.arrays import SPACING_M, Columns, firsts, last_marked
from railuse.studies.simulation.railway.day import Day
from railuse.studies.simulation.railway.obstruction import Obstruction
from railuse.studies.simulation.running.plan import NONE, offsets, rising

# Events at one time and place happen in this order. A timing point that is not a stop is one CALL.
ENTRY, CALL, JUNCTION, SIGNAL, EXIT = range(5)
SPACING_S = 1 << 20  # 12 days


@dataclass(frozen=True)
class Events:
    train: np.ndarray  # by event
    time: np.ndarray
    distance: np.ndarray  # along the train's path
    host: np.ndarray  # the train that it is attached to, or NONE
    starts: np.ndarray  # train t has events starts[t] : starts[t + 1]
    arrival: np.ndarray  # by call: its events, which are one and the same for a pass
    departure: np.ndarray
    signal: np.ndarray  # by row of the day's signals
    junction: np.ndarray  # by passing of a junction: the event, and the traversal that it leads into
    junction_row: np.ndarray
    entry: np.ndarray  # by passage of the obstruction
    exit: np.ndarray

    @cached_property
    def along(self) -> np.ndarray:
        return self.train * SPACING_M + self.distance


def time_axis(train: np.ndarray, time: np.ndarray) -> np.ndarray:
    """The trains' times laid end to end."""
    return train * np.int64(SPACING_S) + time


def running_order(train: np.ndarray, time: np.ndarray, distance: np.ndarray, kind: np.ndarray) -> np.ndarray:
    """The order by all four, which are packed into one number so that sorted runs merge quickly."""
    key = time_axis(train, time)
    key <<= 24
    key |= distance.clip(0, (1 << 21) - 1).astype(np.int32) << 3 | kind
    return np.argsort(key, kind="stable")


def call_events(calls: Columns) -> Columns:
    """An arrival and a departure for a stop or either end of a run, and one event for a pass."""
    origin = np.diff(calls["train"], prepend=-1) != 0
    stands = calls["stops"] | origin | np.roll(origin, -1) | (calls["departure"] > calls["arrival"])
    call = np.repeat(calls["call"], 1 + stands)
    arrives, train = np.diff(call, prepend=-1) != 0, calls["train"][call]
    return {
        "train": train,
        "time": rising(np.where(arrives, calls["arrival"][call], calls["departure"][call]), train, SPACING_S),
        "distance": rising(np.where(origin, 0, calls["distance"])[call], train, SPACING_M),
        "call": call,
        "arrives": arrives,
    }


def junction_events(day: Day) -> Columns:
    """Where a train enters a link at a node at which the day's paths merge, cross or meet head on."""
    runs, node = day.traversals, day.arc_nodes
    used = np.bincount(runs["arc"], minlength=len(node)) > 0
    nodes = int(node.max(initial=0)) + 1
    ways_in = np.bincount(node[np.flatnonzero(used) ^ 1], minlength=nodes)
    legs = np.bincount(node[np.repeat(used.reshape(-1, 2).any(axis=1), 2)], minlength=nodes)
    row = np.flatnonzero(((ways_in > 1) & (legs > 2))[node][runs["arc"]])
    row = row[(row > 0) & (runs["train"][row - 1] == runs["train"][row])]
    row = row[runs["arc"][row - 1] // 2 != runs["arc"][row] // 2]  # turning back on a link passes no node
    return {name: runs[name][row] for name in ("train", "time", "distance")} | {"row": row}


def timed(known: list[Columns], train: np.ndarray, distance: np.ndarray) -> Columns:
    """Events at some distances, timed from the other events of their trains."""
    if not len(train):
        return {"train": train, "time": train, "distance": distance}
    wanted = np.zeros(int(max(part["train"].max(initial=0) for part in known)) + 1, bool)
    wanted[train] = True
    rows = [wanted[part["train"]] for part in known]
    of, time, at = (
        np.concatenate([part[name][row] for part, row in zip(known, rows, strict=True)])
        for name in ("train", "time", "distance")
    )
    order = np.lexsort((at, time, of))
    along = rising(at[order], of[order], SPACING_M) + of[order] * SPACING_M
    first = firsts(of[order], len(wanted))
    asked = np.clip(train * SPACING_M + distance, along[first[train]], along[first[train + 1] - 1])
    return {"train": train, "time": np.interp(asked, along, time[order]).round(), "distance": distance}


def make_events(day: Day, obstruction: Obstruction) -> Events:
    calls, signals = day.calls, day.signals
    points, junctions = call_events(calls), junction_events(day)
    known = [points, junctions, signals]
    parts = {CALL: points, JUNCTION: junctions, SIGNAL: signals}
    parts[ENTRY] = timed(known, obstruction.train, obstruction.from_m)
    parts[EXIT] = timed(known, obstruction.train, obstruction.to_m)
    train, time, distance = (
        np.concatenate([part[name] for part in parts.values()], dtype=dtype, casting="unsafe")
        for name, dtype in (("train", np.int32), ("time", np.int32), ("distance", np.float32))
    )
    sizes = [len(part["train"]) for part in parts.values()]

    # Nothing happens before a train leaves its origin or after it reaches its destination.
    first = firsts(points["train"], day.trains)
    origin, terminus = first[:-1], first[1:] - 1
    np.clip(time, *(points["time"][end].astype(np.int32)[train] for end in (origin, terminus)), out=time)
    order = running_order(train, time, distance, np.repeat(np.array(list(parts), np.int8), sizes))
    number = np.empty(len(order), np.int32)
    number[order] = np.arange(len(order), dtype=np.int32)
    event = dict(zip(parts, np.split(number, np.cumsum(sizes)[:-1]), strict=True))
    train, time = train[order], time[order]
    distance = rising(distance[order], train, SPACING_M).astype(np.float32)
    arrival, departure = event[CALL][points["arrives"]], event[CALL][np.roll(points["arrives"], -1)]

    host = np.full(len(train), NONE, np.int32)
    if (calls["host"] != NONE).any():
        host[departure] = calls["host"]
        left = np.zeros(len(train), bool)
        left[departure] = True
        host = np.append(host, NONE)[last_marked(left, train)]
    return Events(
        train,
        time,
        distance,
        host,
        offsets(train, day.trains),
        arrival,
        departure,
        event[SIGNAL],
        event[JUNCTION],
        junctions["row"],
        event[ENTRY],
        event[EXIT],
    )
