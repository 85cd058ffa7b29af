"""Lay the chosen ways end to end as timed steps."""

import numpy as np
import pyarrow as pa

from railuse.arrays import Columns, before, instants, ranges
from railuse.stages.network.timing import never_earlier
from railuse.stages.prediction.graphs import LEG_POSITIONS

METHODS = pa.array(["timing_points", "service"]).dictionary_encode()


def learned_steps(legs: Columns, usual: pa.Table) -> pa.Table:
    """Each step is timed by its usual progress through the leg's booked running time."""
    first, last = (np.searchsorted(usual["way"], legs["way"], side) for side in ("left", "right"))
    leg, rows = np.repeat(np.arange(len(first)), last - first), ranges(first, last - first)
    # Ways that do not meet in one berth may overlap by a step or two.
    step, train = usual["step"].to_numpy()[rows], legs["train"][leg]
    fresh = legs["joins_on"][leg] | ((step != before(step, train, 0)) & (step != before(step, train, 0, 2)))
    leg, rows = leg[fresh], rows[fresh]
    laid = usual.take(rows)
    running_s = (legs["arrival_s"] - legs["departure_s"])[leg]
    return pa.table(
        {
            "train": legs["train"][leg].astype(np.int64),
            "position": legs["seq"][leg].astype(np.int64) * LEG_POSITIONS + rows - first[leg] + 1,
            "call_seq": legs["seq"][leg].astype(np.int64),
            **{name: laid[name] for name in ("area_id", "from_berth", "to_berth")},
            "time_s": legs["departure_s"][leg] + laid["progress"].to_numpy() * running_s,
            "method": METHODS.take(legs["own_service"][leg].astype(np.int8)),
            "confidence": legs["confidence"][leg].round(3),
        }
    )


def all_steps(learned: pa.Table, from_track: pa.Table, trains: pa.Table) -> pa.Table:
    """A gap's steps have the position of the learned step that they follow."""
    steps = pa.concat_tables([learned, from_track.select(learned.column_names).cast(learned.schema)])
    steps = steps.take(
        np.argsort(steps["train"].to_numpy() << 32 | steps["position"].to_numpy(), kind="stable")
    )
    train = steps["train"].to_numpy()
    named = trains.take(train)
    return pa.table(
        {name: steps[name] for name in steps.column_names}
        | {
            "train_id": named["train_id"],
            "train_uid": named["train_uid"],
            "seq": np.arange(len(train)) - np.searchsorted(train, np.arange(len(trains)))[train] + 1,
            "time": instants(never_earlier(steps["time_s"].to_numpy().round(), train)),
        }
    )
