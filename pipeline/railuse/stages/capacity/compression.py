"""Push each section's stairways together, for each hour and for the whole day."""

from typing import NamedTuple

import numpy as np
import pyarrow as pa
from numba import njit

from railuse.arrays import Columns, after, before
from railuse.stages.capacity.stairways import TWO_WAY, Checkpoints, Stairways

HOUR_S = 3600


class Steps(NamedTuple):
    """Stairway s has rows first[s] : last[s]. They lie in running order, so a section's stay in the cache."""

    first: np.ndarray
    last: np.ndarray
    checkpoint: np.ndarray
    start: np.ndarray
    end: np.ndarray


@njit(cache=True, nogil=True)
def copy_steps(stairways: Stairways, order: np.ndarray, out: Steps) -> None:
    row = 0
    for stairway in order:
        out.first[stairway], step = row, stairways.first_step[stairway]
        while step >= 0:
            out.checkpoint[row] = stairways.checkpoint[step]
            out.start[row], out.end[row] = stairways.start[step], stairways.end[step]
            row, step = row + 1, stairways.next_step[step]
        out.last[stairway] = row


@njit(cache=True, nogil=True)
def compress(
    steps: Steps, order: np.ndarray, first: np.ndarray, last: np.ndarray, checkpoints: int
) -> np.ndarray:
    """The seconds that each group, order[first[g] : last[g]], takes when pushed together.

    Each stairway drops onto those before it until it touches. The group is dropped twice, and the growth in
    the second round is the time from its first train to the same train following its last.
    """
    top, once = np.zeros(checkpoints), np.zeros(checkpoints)
    used_by, used = np.zeros(checkpoints, np.int64) - 1, np.zeros(checkpoints, np.int64)
    occupied = np.zeros(len(first))
    for group in range(len(occupied)):
        count = 0
        for _ in range(2):
            for point in used[:count]:
                once[point] = top[point]
            for stairway in order[first[group] : last[group]]:
                shift, own = -np.inf, range(steps.first[stairway], steps.last[stairway])
                for step in own:
                    point = steps.checkpoint[step]
                    if used_by[point] != group:
                        used_by[point], used[count], top[point] = group, point, 0.0
                        count += 1
                    shift = max(shift, top[point] - steps.start[step])
                for step in own:
                    point = steps.checkpoint[step]
                    top[point] = max(top[point], steps.end[step] + shift)
        for point in used[:count]:
            occupied[group] = max(occupied[group], top[point] - once[point])
    return occupied


def head_on_s(stairways: Stairways, checkpoints: Checkpoints) -> np.ndarray:
    """For each stairway, how long it shares a single line with the one before, which it is heading toward."""
    single = np.flatnonzero(checkpoints.sharing[stairways.section] == TWO_WAY)
    single = single[np.lexsort((stairways.entered[single], stairways.section[single]))]
    one, other = single[:-1], single[1:]
    opposed = stairways.checkpoint[stairways.first_step[one]] == stairways.gate[other] // 2
    opposed &= stairways.gate[one] // 2 != stairways.gate[other] // 2
    seconds = np.zeros(len(stairways.section))
    shared_s = np.minimum(stairways.left[one], stairways.left[other]) - stairways.entered[other]
    seconds[other] = np.maximum(shared_s, 0) * opposed
    return seconds


def by_period(
    stairways: Stairways,
    steps: Steps,
    order: np.ndarray,
    checkpoints: Checkpoints,
    twice_s: np.ndarray,
    hour: np.ndarray,
) -> Columns:
    order = order[np.argsort(stairways.section[order].astype(np.int64) << 32 | hour[order], kind="stable")]
    section, hour = stairways.section[order], hour[order]
    first = np.flatnonzero(np.diff(section, prepend=-1) | np.diff(hour, prepend=-1))
    last, numbers = np.append(first, len(order))[1:], checkpoints.number.max() + 1
    section, hour = section[first], hour[first]
    occupied_s = compress(steps, order, first, last, numbers)

    # A train holds a single line for its whole run, so what the hour's last one takes after the end of the
    # hour belongs to the next. If no train enters in that one, the time stays where it is.
    hour_end, latest = HOUR_S * (hour + 1), order[last - 1]
    late_s, early_s = (
        stairways.cleared[latest] - hour_end,
        np.maximum(hour_end - stairways.entered[latest], 0),
    )
    over = (checkpoints.sharing[section] == TWO_WAY) & (late_s > 0) & (after(hour, section, -1) == hour + 1)
    own_s = occupied_s[over] - compress(steps, order, first[over], last[over] - 1, numbers)
    carried_s = np.zeros(len(first))
    carried_s[over] = np.clip(own_s - early_s[over], 0, late_s[over])
    counted_twice_s = np.add.reduceat(twice_s[order], first)
    return {
        "section": section,
        "hour": hour,
        "trains": np.add.reduceat(stairways.visit[order] == order, first, dtype=np.int64),
        "occupied_s": np.maximum(occupied_s - carried_s + before(carried_s, section, 0) - counted_twice_s, 0),
        "methods": np.bitwise_or.reduceat(stairways.methods[order], first),
    }


def by_hour_and_day(stairways: Stairways, checkpoints: Checkpoints, *, ran: bool) -> pa.Table:
    """A train belongs to the hour in which it enters the section. The whole day has no hour.

    Trains that `ran` never met head on. Where their times say so, a report is wrong or they passed in a loop
    that their paths missed, and the time that they share counts once.
    """
    twice_s = head_on_s(stairways, checkpoints) if ran else np.zeros(len(stairways.section))
    hour = (stairways.entered[stairways.visit] // HOUR_S).astype(np.int64)
    order = np.lexsort((stairways.rank, stairways.section))
    by_step = map(np.empty_like, (stairways.checkpoint, stairways.start, stairways.end))
    steps = Steps(*np.empty((2, len(order)), np.int32), *by_step)
    copy_steps(stairways, order, steps)
    hours, days = (
        by_period(stairways, steps, order, checkpoints, twice_s, each) for each in (hour, np.zeros_like(hour))
    )
    return pa.concat_tables(
        [pa.table(hours), pa.table(days | {"hour": pa.nulls(len(days["hour"]), pa.int64())})]
    )
