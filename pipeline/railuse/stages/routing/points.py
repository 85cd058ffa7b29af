"""A batch of trains' timing points and steps, as the lists of places that their paths must pass."""

import numpy as np

from railuse.arrays import Columns, after, before, rows_of

REPEAT_S = 120  # no train passes one signal twice in this time, so a second report is a copy
NOWHERE = -2  # no berth; an unplaced one is -1

# What a signal has in the columns that describe a timing point.
SIGNAL = {
    "call_seq": 0,
    "stops": False,
    "reverses": False,
    "line": 0,
    "platform": 0,
    "resumes": False,
    "likely_arrival": np.nan,
    "likely_departure": np.nan,
    "call_reported": False,
    "cancelled": False,
    "coupled": False,
}


def signal_passes(steps: Columns) -> Columns:
    """A step passes the signal of the berth it leaves. The one entered counts if no later step leaves it."""
    train, left, entered, time = (steps[name] for name in ("journey", "from_place", "to_place", "time_s"))
    # Two describers report the movements near their boundary, so a step's neighbours may be copies.
    repeated, stepped_to = np.zeros((2, len(train)), bool)
    left_later = (entered == after(entered, train, NOWHERE)) | (entered == before(left, train, NOWHERE))
    for rows in (1, 2, 3):
        repeated |= (left == before(left, train, NOWHERE, rows)) & (time - np.roll(time, rows) < REPEAT_S)
        left_later |= entered == after(left, train, NOWHERE, rows)
        stepped_to |= (rows < 3) & (left == before(entered, train, NOWHERE, rows))
    kept = np.column_stack([(left >= 0) & ~repeated, (entered >= 0) & ~left_later])
    step, ahead = np.nonzero(kept)
    ahead = ahead.astype(bool)
    passing = np.where(ahead, np.nan, time[step])
    return {
        "journey": train[step],
        "leg": steps["leg"][step],
        "order_s": time[step],
        "place": np.where(ahead, entered[step], left[step]),
        "arrival": passing,
        "departure": passing,
        "passed": ~ahead | (after(train, train, -1) >= 0)[step],
        "reported": np.where(ahead, left[step] >= 0, stepped_to[step]),
    }


def interleaved(first: Columns, second: Columns, order_by: str, defaults: dict[str, object]) -> Columns:
    """Both sets of rows by journey and `order_by`, with the first's ahead in a tie."""

    def filled(part: Columns, name: str) -> np.ndarray:
        return part[name] if name in part else np.full(len(part["journey"]), defaults[name])

    columns = {name: np.append(filled(first, name), filled(second, name)) for name in first | defaults}
    order = np.argsort(
        columns["journey"].astype(np.int64) << 33 | columns[order_by].astype(np.int64), kind="stable"
    )
    return rows_of(columns, order)


def plan_points(calls: Columns, predicted: Columns) -> Columns:
    """Timing points and predicted signals, with what is known of each train's running."""
    passes = signal_passes(predicted)
    del passes["reported"]
    plan = interleaved(calls, passes, "leg", SIGNAL | {"passed": True, "reported": False})
    return plan | {"firm": plan["call_seq"] > 0}


def seen_points(made: Columns, off_route: Columns) -> Columns:
    """The signals that trains passed, and the places off their routes where TRUST reported them."""
    passes = signal_passes(made)
    del passes["leg"]
    passes["firm"] = np.ones(len(passes["place"]), bool)
    return interleaved(
        passes, off_route, "order_s", SIGNAL | {"firm": False, "passed": True, "reported": False}
    )
