"""Choose a way over each leg of each train: the most likely sequence whose ways meet end to end."""

import math
from collections.abc import Iterator

import numpy as np
from numba import njit
from numba.extending import register_jitable

from railuse.arrays import Columns, before
from railuse.engine.work import Work

LEVELS = ("pair_key", "codes_key", "context_key", "service_key")  # from the broadest likeness to the closest
BACK_OFF_RUNS = 2.0  # a broader level weighs as much as this many runs, so one odd run does not overrule it
MISMATCH_COST = 6.0  # minus the log of the chance that a way starts somewhere other than the last one ended
KEPT = 8  # sequences carried from one leg to the next


@register_jitable(_nrt=False)
def blend(first: np.ndarray, last: np.ndarray, way: np.ndarray, runs: np.ndarray, chance: np.ndarray) -> None:
    """Set `chance` for one leg's ways. Level n's counts are rows first[n] : last[n]; level 0 has all."""
    for row in range(first[0], last[0]):
        chance[way[row]] = 0.0
    weight = 1.0
    for level in range(len(first) - 1, -1, -1):
        total = BACK_OFF_RUNS if level else 0.0
        for row in range(first[level], last[level]):
            total += runs[row]
        for row in range(first[level], last[level]):
            chance[way[row]] += weight * runs[row] / total
        weight *= BACK_OFF_RUNS / total


@njit(cache=True, nogil=True)
def most_likely(
    follows: np.ndarray,
    first: np.ndarray,
    last: np.ndarray,
    way: np.ndarray,
    runs: np.ndarray,
    entry: np.ndarray,
    exit_: np.ndarray,
) -> tuple[np.ndarray, np.ndarray]:
    """A beam search along each chain of legs. Gives each leg's way (-1 if none is known) and its chance."""
    legs = len(follows)
    cost, kept_chance = np.zeros((legs, KEPT)) + np.inf, np.zeros((legs, KEPT))
    kept, back = np.zeros((legs, KEPT), np.int64), np.zeros((legs, KEPT), np.int64)
    chance = np.zeros(len(entry))
    for leg in range(legs):
        if first[leg, 0] == last[leg, 0]:
            continue
        blend(first[leg], last[leg], way, runs, chance)
        for each in way[first[leg, 0] : last[leg, 0]]:
            best, source = np.inf if follows[leg] else 0.0, 0
            for k in range(KEPT if follows[leg] else 0):
                joined = cost[leg - 1, k] + (0.0 if exit_[kept[leg - 1, k]] == entry[each] else MISMATCH_COST)
                if joined < best:
                    best, source = joined, k
            best -= math.log(chance[each])
            slot = 0
            for k in range(KEPT):
                slot = k if cost[leg, k] > cost[leg, slot] else slot
            if best < cost[leg, slot]:
                cost[leg, slot], kept[leg, slot], back[leg, slot] = best, each, source
                kept_chance[leg, slot] = chance[each]

    chosen, confidence, slot = np.zeros(legs, np.int64) - 1, np.zeros(legs), 0
    for leg in range(legs - 1, -1, -1):
        if first[leg, 0] == last[leg, 0]:
            continue
        if leg == legs - 1 or not follows[leg + 1]:
            for k in range(KEPT):
                slot = k if cost[leg, k] < cost[leg, slot] else slot
        chosen[leg], confidence[leg], slot = kept[leg, slot], kept_chance[leg, slot], back[leg, slot]
    return chosen, confidence


def chosen_ways(work: Work, trains_at_once: int) -> Iterator[Columns]:
    """The legs of each batch of trains in turn."""
    ways, counts = work.arrays("FROM ways"), work.arrays("FROM way_counts")
    work.release("way_counts")
    wanted = "FROM wanted_legs WHERE train BETWEEN $first AND $last"
    for first in range(0, work.value("SELECT count(*) FROM trains_to_predict"), trains_at_once):
        legs = work.arrays(wanted, first=first, last=first + trains_at_once - 1)
        if len(legs["train"]):
            yield choose_ways(legs, ways, counts)


def choose_ways(legs: Columns, ways: Columns, counts: Columns) -> Columns:
    """Each leg in running order, with the number of its way, or -1 if nothing has run it."""
    keys = np.column_stack([legs.pop(level) for level in LEVELS])
    # Searching for keys in their own order is several times quicker.
    distinct, which = np.unique_inverse(keys)
    first, last = (np.searchsorted(counts["leg_key"], distinct, side)[which] for side in ("left", "right"))
    known = last[:, 0] > first[:, 0]
    follows = known & before(known, legs["train"], False)
    chosen, confidence = most_likely(
        follows, first, last, counts["way"], counts["runs"], ways["entry_berth"], ways["exit_berth"]
    )
    entry, exit_ = (np.append(ways[name], np.uint64(0))[chosen] for name in ("entry_berth", "exit_berth"))
    return legs | {
        "way": chosen,
        "joins_on": ~follows | (entry == np.roll(exit_, 1)),
        "own_service": (last - first)[:, -1] > 0,
        "confidence": confidence,
    }
