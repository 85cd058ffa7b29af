"""Small tools for arrays that hold many trains' rows end to end."""

import numpy as np
import pyarrow as pa

Columns = dict[str, np.ndarray]
# Paths are laid end to end on one axis, further apart than any is long, so that one call serves them all.
SPACING_M = 1e7


def rows_of(columns: Columns, rows: np.ndarray | slice) -> Columns:
    if isinstance(rows, np.ndarray) and rows.dtype == bool and rows.all():
        return dict(columns)
    return {name: column[rows] for name, column in columns.items()}


def in_running_order(columns: Columns) -> Columns:
    """By `train` and `seq`. Stored rows come in long runs, which a merge sort joins faster than SQL would.

    `columns` is emptied, so that only one column is ever held twice.
    """
    order = np.argsort(columns["train"].astype(np.int64) << 32 | columns["seq"], kind="stable")
    return {name: columns.pop(name)[order] for name in list(columns)}


def instants(seconds: np.ndarray) -> pa.Array:
    return pa.array(seconds.astype(np.int64) * 1_000_000, pa.timestamp("us", "UTC"))


def ranges(start: np.ndarray, count: np.ndarray) -> np.ndarray:
    """start[0], start[0] + 1, ... for count[0] values, then likewise for each of the others."""
    return np.arange(count.sum()) + np.repeat(start - (np.cumsum(count) - count), count)


def firsts(group: np.ndarray, groups: int) -> np.ndarray:
    """For sorted group numbers: group g is rows first[g] : first[g + 1]."""
    return np.searchsorted(group, np.arange(groups + 1))


def matching_rows(column: np.ndarray, wanted: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Join to a sorted column: pairs of an index into `wanted` and a row that has that value."""
    first = firsts(column, wanted.max(initial=0) + 1)
    count = np.diff(first)[wanted]
    return np.repeat(np.arange(len(wanted)), count), ranges(first[wanted], count)


def best_rows(group: np.ndarray, *costs: np.ndarray) -> np.ndarray:
    """The cheapest row of each group, or the first of equals. Each later cost settles the ties left."""
    order = np.lexsort((*reversed(costs), group))
    return order[np.unique(group[order], return_index=True)[1]]


def before(values: np.ndarray, group: np.ndarray, missing: float = np.nan, rows: int = 1) -> np.ndarray:
    """The value that many rows earlier in each row's group."""
    shifted = np.full(len(values), missing, np.result_type(values, missing))
    np.copyto(shifted[rows:], values[:-rows], where=group[rows:] == group[:-rows])
    return shifted


def after(values: np.ndarray, group: np.ndarray, missing: float = np.nan, rows: int = 1) -> np.ndarray:
    return before(values[::-1], group[::-1], missing, rows)[::-1]


def last_marked(marked: np.ndarray, group: np.ndarray) -> np.ndarray:
    """The index of the nearest marked row of the group at or before each row, or -1."""
    index = np.maximum.accumulate(np.where(marked, np.arange(len(marked)), -1))
    return np.where(group[index] == group, index, -1)


def next_marked(marked: np.ndarray, group: np.ndarray) -> np.ndarray:
    index = last_marked(marked[::-1], group[::-1])[::-1]
    return np.where(index < 0, -1, len(index) - 1 - index)


def pick(values: np.ndarray, index: np.ndarray, missing: float = np.nan) -> np.ndarray:
    """values[index], where an index of -1 gives `missing`."""
    return np.where(index < 0, missing, values[index])


def components(count: int, one: np.ndarray, other: np.ndarray) -> np.ndarray:
    """A group number for each of `count` things, given the pairs that are joined."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    joined = coo_array((np.ones(len(one)), (one, other)), shape=(count, count))
    return connected_components(joined, directed=False)[1]
