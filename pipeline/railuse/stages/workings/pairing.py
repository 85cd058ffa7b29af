"""Pair departures with arrivals: by association, or else by the likeliest use of the stock at each place."""

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import min_weight_full_bipartite_matching

from railuse.engine.work import Work


def best_pairs(departure: np.ndarray, arrival: np.ndarray, merit: np.ndarray) -> np.ndarray:
    """Marks the pairs of greatest total merit that use no departure or arrival twice."""
    if not len(merit):
        return np.zeros(0, bool)
    row, column = (np.unique(ends, return_inverse=True)[1] for ends in (departure, arrival))
    # Each departure has a column of its own, of no merit, that stands for stock from elsewhere.
    spare = np.arange(row.max() + 1)
    cost = merit.max() + 1 - np.append(merit, np.zeros(len(spare)))
    costs = csr_array((cost, (np.append(row, spare), np.append(column, column.max() + 1 + spare))))
    return min_weight_full_bipartite_matching(costs)[1][row] == column


def build(work: Work) -> None:
    candidates = work.arrays("SELECT departure, arrival, merit FROM candidate_pairs ORDER BY ALL")
    chosen = best_pairs(**candidates)
    work.bind(chosen_pairs={end: candidates[end][chosen] for end in ("departure", "arrival")})
    for method, pairs in work.rows("SELECT method, count(*) FROM pairings GROUP BY ALL"):
        work.counts[f"workings paired by {method}"] = pairs
