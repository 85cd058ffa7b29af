"""Reduce a day's running to counts, so that the model for a later day is a sum over partitions."""

import numpy as np
import pyarrow as pa

from railuse.arrays import Columns, before, firsts, ranges, rows_of
from railuse.engine.decoding import lookup
from railuse.engine.work import Work
from railuse.stages.network.timing import never_earlier
from railuse.stages.prediction.tables import LEG_RUNS, WAY_STEPS

BATCH_TRAINS = 20_000
TRAIN_SPACING_S = 2.0**32


def mended(steps: Columns, kinds: Columns) -> Columns:
    """Put back a single lost step that other trains made, so that the loss is not learned as a route."""
    from_key, to_key = kinds["from_key"], kinds["to_key"]
    last = before(steps["step"], steps["train"], -1)
    gaps = np.flatnonzero((last >= 0) & (to_key[last] != from_key[steps["step"]]))
    known = {pair: step for step, pair in enumerate(zip(from_key.tolist(), to_key.tolist(), strict=True))}
    wanted = zip(to_key[last[gaps]].tolist(), from_key[steps["step"][gaps]].tolist(), strict=True)
    lost = np.array([known.get(pair, -1) for pair in wanted], np.int32)
    gaps, lost = gaps[lost >= 0], lost[lost >= 0]
    put_back = {
        "train": steps["train"][gaps],
        "step": lost,
        "time_s": (steps["time_s"][gaps - 1] + steps["time_s"][gaps]) / 2,
    }
    return {name: np.insert(column, gaps, put_back[name]) for name, column in steps.items()}


def first_steps(legs: Columns, steps: Columns) -> tuple[np.ndarray, np.ndarray]:
    """Leg n's steps are first[n] : last[n]. A train's first leg also takes any step before its departure."""
    made = steps["train"] * TRAIN_SPACING_S + never_earlier(steps["time_s"], steps["train"])
    opens = np.where(np.diff(legs["train"], prepend=-1), 0, never_earlier(legs["departure_s"], legs["train"]))
    first = np.searchsorted(made, legs["train"] * TRAIN_SPACING_S + opens, "right")
    return first, np.minimum(
        np.append(first[1:], len(made)), np.searchsorted(steps["train"], legs["train"], "right")
    )


def ways_taken(legs: Columns, steps: Columns, kinds: Columns) -> Columns:
    """A leg with no steps is a way too, unless TD was silent or the train may not have got there."""
    first, last = first_steps(legs, steps)
    own = firsts(steps["train"], legs["train"].max() + 1)
    behind, ahead = first > own[legs["train"]], first < own[legs["train"] + 1]
    step = np.append(steps["step"], 0)
    entry = np.where(behind, kinds["to_key"][step[first - 1]], kinds["from_key"][step[first]])
    exit_ = np.where(last > first, kinds["to_key"][step[last - 1]], entry)
    # The hash of a way weights each step by its position. Unsigned sums wrap, so differences are exact.
    key, position = kinds["step_key"][steps["step"]], np.arange(len(steps["step"]), dtype=np.uint64)
    plain, weighted = (np.append(np.uint64(0), np.cumsum(values)) for values in (key, key * position))
    total = plain[last] - plain[first]
    ordered = weighted[last] - weighted[first] - first.astype(np.uint64) * total
    way = legs["pair_key"] + entry + total + 2 * ordered
    taken = legs | {
        "way": way,
        "entry_berth": entry,
        "exit_berth": exit_,
        "first": first,
        "count": last - first,
    }
    return rows_of(taken, ~legs["silent"] & (legs["reported"] | (behind & ahead) | (last > first)))


def way_steps(taken: Columns, steps: Columns, names: pa.Table) -> pa.Table:
    ways, example, which, runs = np.unique_all(taken["way"])
    count = taken["count"][example]
    start = np.cumsum(count) - count
    leg, rows = np.repeat(np.arange(len(which)), taken["count"]), ranges(taken["first"], taken["count"])
    running_s = np.maximum(taken["arrival_s"] - taken["departure_s"], 1)
    progress = np.clip((steps["time_s"][rows] - taken["departure_s"][leg]) / running_s[leg], 0, 1)
    totals = np.bincount(ranges(start[which], taken["count"]), (1000 * progress).round(), count.sum())
    named = names.take(steps["step"][ranges(taken["first"][example], count)])
    return pa.table(
        {name: named[name] for name in named.column_names}
        | {
            "way": np.repeat(ways, count),
            "seq": ranges(np.ones_like(count), count),
            "runs": np.repeat(runs, count),
            "progress_thousandths": totals,
        }
    )


def build(work: Work) -> None:
    work.start(LEG_RUNS)
    if not work.value("SELECT count(*) FROM leg_windows"):
        work.start(WAY_STEPS)
        return
    kinds = work.arrays("SELECT from_key, to_key, step_key FROM step_kinds")
    names = work.arrow("SELECT area_id, from_berth, to_berth FROM step_kinds")
    train_uid, counted = lookup(work, "SELECT train_uid FROM stepped_trains ORDER BY train")[0], []
    for first in range(0, len(train_uid), BATCH_TRAINS):
        batch = {"first": first, "last": first + BATCH_TRAINS - 1}
        legs = work.arrays("FROM leg_windows WHERE train BETWEEN $first AND $last", **batch)
        if len(legs["train"]):
            steps = mended(work.arrays("FROM steps_run WHERE train BETWEEN $first AND $last", **batch), kinds)
            taken = ways_taken(legs, steps, kinds)
            work.append(LEG_RUNS, pa.table(taken | {"train_uid": train_uid.take(taken["train"])}))
            counted.append(way_steps(taken, steps, names))
    work.bind(batch_way_steps=pa.concat_tables(counted))
