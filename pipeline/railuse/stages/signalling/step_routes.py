"""The route of each step, and from those the way that trains pass each berth."""

from typing import Any

import numpy as np
import pyarrow as pa

from railuse.stages.network.graph import Spots
from railuse.stages.signalling.evidence import Evidence
from railuse.stages.signalling.positions import Positions
from railuse.stages.signalling.rails import Rails, Ways

TOP_SPEED_M_S = 90.0  # 200 mph
UNTIMED_REACH_M = 5000.0
LONGEST_STEP_M = 60_000.0
SIGNAL_TOLL = 300.0  # of running past another berth's signal, where the train would have stepped
DRIVABLE, CONTRADICTED = 2.0, -7.0  # the best and worst of `agreement`
ARRIVAL_WEIGHT = 0.1
ONE_WAY_SHARE = 0.8


def reach(run_s: np.ndarray) -> np.ndarray:
    """How far apart the signals of a step can be without raising a doubt."""
    return np.where(np.isnan(run_s), UNTIMED_REACH_M, 500 + 50 * run_s)


def longest_route(crow: np.ndarray) -> np.ndarray:
    """Anything longer is a detour."""
    return 1.6 * crow + 800


def agreement(
    rails: Rails,
    spots: Spots,
    xy: np.ndarray,
    one: np.ndarray,
    other: np.ndarray,
    run_s: np.ndarray,
    slack: np.ndarray | float = 0.0,
) -> np.ndarray:
    """The log odds that a step of this running time joins two spots: for if a train could drive straight from
    one to the other, against if they are further apart than it could go."""
    crow = np.linalg.norm(xy[one] - xy[other], axis=1)
    plausible = reach(run_s) + slack
    score = np.clip(-4 * np.log((crow + 1) / plausible), CONTRADICTED, 0)
    close = np.flatnonzero(crow < np.minimum(2 * plausible, LONGEST_STEP_M))
    ways = rails.ways(spots.take(one[close]), spots.take(other[close]), longest_route(crow[close]))
    awkwardness = np.minimum((ways.cost - crow[close]) / (crow[close] + 500), 1.5)
    score[close] += np.where(ways.found, DRIVABLE - awkwardness, 0)
    return score


def tolls(rails: Rails, positions: Positions) -> np.ndarray:
    spots = positions.spots.take(np.flatnonzero(positions.placed))
    toll = np.zeros(len(rails.graph.length))
    toll[2 * spots.link[spots.direction >= 0]] = SIGNAL_TOLL
    toll[2 * spots.link[spots.direction <= 0] + 1] = SIGNAL_TOLL
    return toll


def route_steps(rails: Rails, evidence: Evidence, positions: Positions) -> tuple[np.ndarray, Ways]:
    """The steps between different places, and the way for each."""
    source, target = evidence.steps.source, evidence.steps.target
    crow = positions.apart(source, target)
    step = np.flatnonzero((crow < LONGEST_STEP_M) & (positions.place[source] != positions.place[target]))
    start, end = positions.spots.take(source[step]), positions.spots.take(target[step])
    return step, rails.ways(start, end, longest_route(crow[step]), tolls(rails, positions))


def learn_directions(rails: Rails, evidence: Evidence, positions: Positions) -> None:
    """A signal faces the way that trains leave it. Arrivals count for little, since a terminus reverses them,
    and one listed step cannot turn a signal round, since SMART lists wrong-line moves too."""
    step, ways = route_steps(rails, evidence, positions)
    steps, berths = evidence.steps, len(positions.place)
    leaving, arriving = ways.end_directions()
    weight = np.sqrt(1 + steps.count[step])
    place = positions.place[np.append(steps.source[step], steps.target[step])]
    votes = np.append(leaving * weight, ARRIVAL_WEIGHT * arriving * np.minimum(weight, 2))
    lead = positions.facing + np.bincount(place, votes, berths)
    cast = np.abs(positions.facing) + np.bincount(place, np.abs(votes), berths)
    learned = np.where(np.abs(lead) >= (2 * ONE_WAY_SHARE - 1) * cast, np.sign(lead), 0)
    positions.spots.direction[:] = learned[positions.place]


def step_columns(rails: Rails, evidence: Evidence, positions: Positions) -> dict[str, Any]:
    """A row for each step whose berths are placed apart, with its route or the reason that it has none."""
    step, ways = route_steps(rails, evidence, positions)
    steps = evidence.steps
    too_fast = ways.length > TOP_SPEED_M_S * steps.run_s[step] + 500
    refused = pa.array(too_fast | ~ways.found)
    reason = np.select(
        [too_fast, ~ways.found], ["impossible speed", "no drivable route without a detour"], ""
    )
    first = pa.array(ways.first, pa.int32())
    link_ids = pa.array(rails.link_ids[ways.arc // 2], pa.string())
    return {
        "from_node": steps.source[step],
        "to_node": steps.target[step],
        "link_ids": pa.ListArray.from_arrays(first, link_ids, mask=refused),
        "directions": pa.ListArray.from_arrays(first, pa.array(1 - 2 * (ways.arc % 2)), mask=refused),
        "length_m": pa.array(ways.length.round(1), mask=reason != ""),
        "reason": pa.array(reason, pa.string(), mask=reason == ""),
    }
