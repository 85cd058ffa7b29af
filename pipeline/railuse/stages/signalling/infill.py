"""Place berths that have no listed signal from the berths around them in the step graph."""

import numpy as np

from railuse.arrays import best_rows
from railuse.stages.signalling.evidence import Evidence
from railuse.stages.signalling.graphs import BLOCK_M
from railuse.stages.signalling.positions import Positions
from railuse.stages.signalling.rails import Rails
from railuse.stages.signalling.step_routes import longest_route, tolls

MOST_HOPS = 6
USUAL_RUN_S = 45.0
USUAL_SPEED_M_S = 15.0


def share_at_fringes(evidence: Evidence, positions: Positions) -> None:
    """Give each of a signal's names the best place that any of them has. A pinned berth stays put."""
    pinned = positions.method == "override"
    best = best_rows(evidence.group, -np.nan_to_num(positions.confidence) - pinned)
    source = best[np.searchsorted(evidence.group[best], evidence.group)]
    moved = positions.placed[source] & (positions.place != positions.place[source]) & ~pinned
    moved &= np.equal(positions.signal_id, np.array(None))
    positions.share(np.flatnonzero(moved), source[moved])


def nearest_placed(evidence: Evidence, positions: Positions, *, ahead: bool) -> tuple[np.ndarray, ...]:
    """For each unplaced berth, the placed one that most trains reach next (or came from), or -1; the running
    time to it; and the number of steps."""
    steps, group = evidence.steps, evidence.group
    own, next_to = (steps.source, steps.target) if ahead else (steps.target, steps.source)
    own, next_to = group[own], group[next_to]
    run_s = np.where(np.isnan(steps.run_s), USUAL_RUN_S, steps.run_s)
    found = np.where(positions.placed, np.arange(len(group)), -1)
    seconds, hops, doubt = np.zeros((3, len(group)))
    rarity = np.log((np.bincount(own, steps.count + 1.0, len(group))[own]) / (steps.count + 1)) + 0.5
    rarity += np.nan_to_num(1 - positions.confidence[next_to])
    for _ in range(MOST_HOPS):
        usable = np.flatnonzero(~positions.placed[own] & (found[next_to] >= 0))
        step = usable[best_rows(own[usable], (doubt[next_to] + rarity)[usable])]
        berth, via = own[step], next_to[step]
        found[berth], seconds[berth] = found[via], seconds[via] + run_s[step]
        hops[berth], doubt[berth] = hops[via] + 1, doubt[via] + rarity[step]
    return np.where(positions.placed, -1, found), seconds, hops


def place_between(rails: Rails, evidence: Evidence, positions: Positions) -> None:
    """Along the track from the placed berth behind to the one ahead, in proportion to running time."""
    behind, since, hops_behind = nearest_placed(evidence, positions, ahead=False)
    ahead, until, hops_ahead = nearest_placed(evidence, positions, ahead=True)
    crow, hops = positions.apart(behind, ahead), hops_behind + hops_ahead
    berth = np.flatnonzero((behind >= 0) & (ahead >= 0) & (crow > 20 * hops) & (crow < 5000 * hops))
    start, end = positions.spots.take(behind[berth]), positions.spots.take(ahead[berth])
    ways = rails.ways(start, end, longest_route(crow[berth]), tolls(rails, positions))
    way = np.flatnonzero(ways.found)
    berth = berth[way]
    spots = rails.along(ways, way, ways.length[way] * since[berth] / (since + until)[berth])
    support = np.minimum(positions.confidence[behind], positions.confidence[ahead])
    confidence = (support * 0.7 * 0.9 ** (hops - 2))[berth]
    positions.put(berth, spots, rails.points(spots.link, spots.offset), "interpolated", confidence)
    share_at_fringes(evidence, positions)


def usual_speed(evidence: Evidence, positions: Positions) -> float:
    steps = evidence.steps
    speeds = positions.apart(steps.source, steps.target) / steps.run_s
    return float(np.nanmedian(speeds)) if np.isfinite(speeds).any() else USUAL_SPEED_M_S


def place_beyond(rails: Rails, evidence: Evidence, positions: Positions) -> None:
    """One block on from the placed berth behind, or back from the one ahead, where only one is known."""
    speed = usual_speed(evidence, positions)
    for sign in (-1, 1):
        known, seconds, hops = nearest_placed(evidence, positions, ahead=sign < 0)
        berth = np.flatnonzero((known >= 0) & (hops <= 2) & ~np.isnan(evidence.number))
        berth = berth[positions.spots.direction[known[berth]] != 0]
        distance = np.minimum(seconds * speed, 2 * BLOCK_M * hops)[berth]
        spots = rails.slide(positions.spots.take(known[berth]), sign * distance)
        confidence = 0.3 * positions.confidence[known[berth]] / hops[berth]
        positions.put(berth, spots, rails.points(spots.link, spots.offset), "extrapolated", confidence)
        share_at_fringes(evidence, positions)
