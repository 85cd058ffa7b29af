"""Place berths that nothing else locates from their numbers, which run in order along each line."""

import numpy as np

from railuse.arrays import best_rows
from railuse.engine.work import Work
from railuse.stages.signalling.positions import Positions
from railuse.stages.signalling.rails import Rails
from railuse.stages.signalling.step_routes import longest_route

METRES_A_NUMBER = 1000.0
FURTHEST_M = 8000.0


def place_by_number(work: Work, rails: Rails, positions: Positions) -> None:
    """Along the track between the placed berths with the nearest numbers above and below, of like parity."""
    work.bind(placed_nodes={"node": np.flatnonzero(positions.placed)})
    berth, lower, upper, numbers, fraction = work.arrays("FROM number_gaps").values()
    crow = positions.apart(lower, upper)
    near = np.flatnonzero((crow > 50) & (crow < np.minimum(FURTHEST_M, 1000 + METRES_A_NUMBER * numbers)))
    # Numbers rise with the direction of travel on some lines and fall on others, so both are tried.
    start, end = np.append(lower[near], upper[near]), np.append(upper[near], lower[near])
    berth, fraction = np.tile(berth[near], 2), np.append(fraction[near], 1 - fraction[near])
    ways = rails.ways(
        positions.spots.take(start), positions.spots.take(end), longest_route(np.tile(crow[near], 2))
    )
    way = best_rows(berth, ways.cost)
    way = way[ways.found[way]]
    spots = rails.along(ways, way, ways.length[way] * fraction[way])
    confidence = 0.25 * np.minimum(positions.confidence[start], positions.confidence[end])[way]
    positions.put(berth[way], spots, rails.points(spots.link, spots.offset), "numbering", confidence)
