"""What a train really passed: the signals that TD saw, with its plan filling in where TD saw nothing."""

import numpy as np
from numba import njit

from railuse.arrays import Columns, before, firsts, last_marked, next_marked, rows_of
from railuse.stages.network.atlas import Atlas

# A signal is not the plan's if it is passed this long before a timing point that precedes it.
SAME_VISIT_S = 300


@njit(cache=True, nogil=True)
def merge(
    plan_first: np.ndarray,
    plan_place: np.ndarray,
    plan_s: np.ndarray,
    is_call: np.ndarray,
    call_reported: np.ndarray,
    booked: np.ndarray,
    seen_first: np.ndarray,
    seen_place: np.ndarray,
    seen_s: np.ndarray,
    after_gap: np.ndarray,
    off_route: np.ndarray,
) -> np.ndarray:
    """Rows of the plan, and rows of what was seen (numbered on from the plan's), in running order.

    Predicted signals fill a gap only if the train was on its predicted route at both ends of it. Timing
    points are always kept, except unreported ones beside a report that the train was off its route.
    """
    rows, n = np.zeros(len(plan_place) + len(seen_place), np.int64), 0
    for train in range(len(plan_first) - 1):
        cursor, end, on_plan, diverted = plan_first[train], plan_first[train + 1], True, False
        for seen in range(seen_first[train], seen_first[train + 1] + 1):
            finished = seen == seen_first[train + 1]
            until, matched = (end, True) if finished else (cursor, False)
            for row in range(cursor, cursor if finished else end):
                if not is_call[row] and plan_place[row] == seen_place[seen]:
                    until, matched = row, True
                    break
                if call_reported[row] and plan_s[row] > seen_s[seen] + SAME_VISIT_S:
                    break
                if is_call[row] and plan_s[row] <= seen_s[seen] and (row < end - 1 or not booked[row]):
                    until = row + 1
            if not finished and not matched and cursor == plan_first[train] < end and booked[cursor]:
                until = max(until, cursor + 1)  # nothing comes before a booked origin
            diverted = diverted or (not finished and off_route[seen])
            fills = on_plan and matched and (finished or after_gap[seen])
            for row in range(cursor, until):
                if (call_reported[row] or not diverted) if is_call[row] else (fills and not diverted):
                    rows[n] = row
                    n += 1
                diverted = diverted and not (call_reported[row] and (finished or not off_route[seen]))
            cursor, on_plan = until + matched, matched
            if not finished:
                rows[n] = len(plan_place) + seen
                n += 1
                diverted = off_route[seen]
    return rows[:n]


def part_that_ran(plan: Columns) -> Columns:
    """The plan between the timing points that were not cancelled, with its likely times."""
    kept = (plan["call_seq"] > 0) & ~plan["cancelled"]
    ahead = next_marked(kept, plan["journey"])
    within = (last_marked(kept, plan["journey"]) >= 0) & (ahead >= 0) & (kept | ~plan["resumes"][ahead])
    rows = plan["ran"] & within & ~plan["cancelled"]
    likely = {"arrival": plan["likely_arrival"], "departure": plan["likely_departure"]}
    return rows_of(plan | likely | {"firm": np.zeros_like(rows)}, rows)


def actual_points(atlas: Atlas, plan: Columns, seen: Columns) -> Columns:
    plan = part_that_ran(plan)
    trains = max(plan["journey"].max(initial=-1), seen["journey"].max(initial=-1)) + 1
    previous = before(seen["place"], seen["journey"], -1)
    after_gap = ~seen["reported"] & ((previous < 0) | (atlas.route_between(previous, seen["place"]) < 0))
    rows = merge(
        firsts(plan["journey"], trains),
        plan["place"],
        plan["departure"],
        plan["call_seq"] > 0,
        plan["call_reported"],
        plan["planned"],
        firsts(seen["journey"], trains),
        seen["place"],
        seen["order_s"],
        after_gap,
        ~seen["firm"],
    )
    return {name: np.concatenate([plan[name], seen[name]])[rows] for name in plan if name in seen}
