"""Second thoughts about places that the steps do not bear out."""

import numpy as np
import shapely

from railuse.arrays import best_rows, matching_rows
from railuse.stages.network.graph import Spots
from railuse.stages.signalling.evidence import Evidence, Steps
from railuse.stages.signalling.positions import Positions
from railuse.stages.signalling.rails import Rails
from railuse.stages.signalling.step_routes import longest_route, reach, route_steps

ALONGSIDE_M = 25.0
OUTVOTED_SHARE = 0.4
LEAST_DETOUR_M = 2000.0
OUT_AND_BACK_M_S = 25.0  # no train averages more while it stops and changes ends


def out_and_back(steps: Steps, xy: np.ndarray) -> np.ndarray:
    """By berth: whether most trains would have to dash out to it and back, between two berths that are close.

    Each of the two steps may be believable alone, so this is beyond what neighbours can tell each other.
    """
    into, onward = matching_rows(steps.source, steps.target)
    behind, berth, ahead = steps.source[into], steps.target[into], steps.target[onward]
    direct = np.linalg.norm(xy[behind] - xy[ahead], axis=1)
    by_berth = sum(np.linalg.norm(xy[end] - xy[berth], axis=1) for end in (behind, ahead))
    speed = by_berth / (steps.run_s[into] + steps.run_s[onward])
    dash = (by_berth - direct > np.maximum(direct, LEAST_DETOUR_M)) & (speed > OUT_AND_BACK_M_S)
    # On two-way track, the step back to the berth behind belongs to other trains.
    trains = np.minimum(steps.count[into], steps.count[onward]) * (np.isfinite(speed) & (direct > 0))
    return 2 * np.bincount(berth, trains * dash, len(xy)) > np.bincount(berth, trains, len(xy))


def move_to_own_track(rails: Rails, evidence: Evidence, positions: Positions) -> None:
    """The list has some signals on the wrong track. Where no train could reach a signal or leave it, but
    could do both on a track alongside, its berths move across."""
    step, ways = route_steps(rails, evidence, positions)
    source, target = positions.place[[evidence.steps.source[step], evidence.steps.target[step]]]
    served = np.append(source[ways.found], target[ways.found])
    cut_off = np.setdiff1d(np.intersect1d(source, target), served)
    cut_off = cut_off[~np.isin(cut_off, positions.place[positions.pinned])]
    points = shapely.points(positions.xy[cut_off])
    which, link = np.unique(rails.tree.query(points, predicate="dwithin", distance=ALONGSIDE_M), axis=1)
    offered = Spots(link, shapely.line_locate_point(rails.lines[link], points[which]), np.zeros_like(link))
    place, cost = cut_off[which], shapely.distance(rails.lines[link], points[which])
    for own, other, leaving in ((source, target, True), (target, source, False)):
        order = np.argsort(own, kind="stable")
        offer, row = matching_rows(own[order], place)
        here, there = offered.take(offer), positions.spots.take(other[order[row]])
        limit = longest_route(positions.apart(place[offer], other[order[row]]))
        cheapest = np.full(len(place), np.inf)
        np.minimum.at(cheapest, offer, rails.ways(*((here, there) if leaving else (there, here)), limit).cost)
        cost = cost + cheapest
    best = best_rows(place, cost)
    best = best[np.isfinite(cost[best])]
    berth, row = matching_rows(place[best], positions.place)
    spots = offered.take(best[row])
    confidence = 0.8 * positions.confidence[berth]
    positions.put(berth, spots, rails.points(spots.link, spots.offset), "signal_alongside", confidence)


def withdraw_scattered(evidence: Evidence, positions: Positions) -> None:
    """Unplace an inferred berth that surer berths far away step to or from, such as one for all sidings."""
    steps, berths = evidence.steps, len(positions.place)
    own, other = np.append(steps.source, steps.target), np.append(steps.target, steps.source)
    weight = np.tile(steps.count + 1, 2) * (positions.confidence[other] > positions.confidence[own])
    far = positions.apart(own, other) > 2 * np.tile(reach(steps.run_s), 2)
    outvoted = np.bincount(own, weight * far, berths) > OUTVOTED_SHARE * np.bincount(own, weight, berths)
    inferred = np.equal(positions.signal_id, np.array(None)) & ~positions.pinned
    positions.withdraw(np.flatnonzero(outvoted & inferred), "its steps lead to places that are far apart")
