"""What each kind of evidence says of a candidate, as the log of its odds against "no listed signal"."""

import numpy as np
from scipy.spatial import KDTree
from scipy.special import logit

from railuse.arrays import matching_rows
from railuse.stages.signalling.candidates import APART_M, Candidates
from railuse.stages.signalling.evidence import Evidence
from railuse.stages.signalling.graphs import RUN

AT_LOCATION, FAR_FROM_LOCATION = 4.5, -6.0  # the floor allows for locations with wrong coordinates
LOCATION_ERROR_M = 600.0
TERRITORY_M = 6000.0
CENTRE_M = 30_000.0
OUT_OF_TERRITORY = -2.5
LISTED_SHARE = 0.9  # of a describer's berths whose signal is in the list, where it has that box at all
UNUSED_BOX_RATE = 0.03
BOX_BERTHS = 4  # matches that make it even odds that a describer uses a box
PRIOR_BERTHS = 2  # the weight of a broader habit in judging a narrower one
NOT_PLAIN_MAIN, TAKEN = -1.0, -1.0


def smart_scores(evidence: Evidence, offered: Candidates) -> np.ndarray:
    """Agreement with the best of the berth's SMART locations; NaN if it has none."""
    smart = evidence.smart
    candidate, row = matching_rows(smart.node, offered.node)
    gap = np.linalg.norm(offered.xy[candidate] - smart.xy[row], axis=1)
    misses = gap / (smart.spread_m[row] + LOCATION_ERROR_M)
    score = np.full(len(offered.node), np.nan)
    np.fmax.at(score, candidate, np.maximum(AT_LOCATION - 2.2 * np.log1p(misses**2), FAR_FROM_LOCATION))
    return score


def territory_scores(evidence: Evidence, offered: Candidates) -> np.ndarray:
    """Against candidates that are far from everywhere that SMART reports their describer."""
    reported = np.unique(np.column_stack([evidence.smart.xy, evidence.smart.area * APART_M]), axis=0)
    gap, _ = KDTree(reported).query(np.column_stack([offered.xy, offered.area * APART_M]))
    return np.where(gap < APART_M, np.maximum(-np.log1p((gap / TERRITORY_M) ** 2), OUT_OF_TERRITORY), 0)


def centre_scores(offered: Candidates, belief: np.ndarray) -> np.ndarray:
    """Against candidates that are far from the middle of their describer's likely signals."""
    middle = np.zeros((offered.area.max() + 1, 2))
    for area in np.unique(offered.area):
        own = offered.area == area
        middle[area] = np.quantile(
            offered.xy[own], 0.5, axis=0, weights=belief[own] + 1e-9, method="inverted_cdf"
        )
    gap = np.linalg.norm(offered.xy - middle[offered.area], axis=1)
    return np.maximum(-2 * np.log1p((gap / CENTRE_M) ** 2), 2 * FAR_FROM_LOCATION)


def pattern_scores(offered: Candidates) -> np.ndarray:
    """Boxes leave gaps in their numbering. A run of berths that has the same gaps is no coincidence.

    Numbers come in clusters, so the binomial odds overstate it; they are halved and bounded.
    """
    _, distinct = np.unique(offered.by_run * (offered.node.max() + 1) + offered.node, return_index=True)
    hits = np.bincount(offered.by_run[distinct])[offered.by_run]
    chance = np.clip(1.3 * offered.run_signals / RUN, 0.3, 0.8)
    for_hits = (hits - 1) * np.log(LISTED_SHARE / chance)
    for_misses = (offered.run_berths - hits) * np.log((1 - LISTED_SHARE) / (1 - chance))
    return np.clip((for_hits + for_misses) / 2, -1, 2.5)


def habit_scores(offered: Candidates, belief: np.ndarray, weight: np.ndarray) -> np.ndarray:
    """How often the other berths that a naming habit offers a signal to take it up."""

    def others(group: np.ndarray, values: np.ndarray) -> np.ndarray:
        return np.maximum(np.bincount(group, values)[group] - values, 0)

    chosen = belief * weight
    used = others(offered.by_box, chosen)
    rate = offered.likeness * (UNUSED_BOX_RATE + (1 - UNUSED_BOX_RATE) * used / (used + BOX_BERTHS))
    # A letter stands for one box, so a stem that is known to mean another box counts against this one.
    own, every = (
        others(group, chosen) + PRIOR_BERTHS for group in (offered.by_stem_and_box, offered.by_stem)
    )
    rate *= np.where(offered.lettered, own / every, 1)
    for group in (offered.by_habit, offered.by_run):
        rate = (others(group, chosen) + PRIOR_BERTHS * rate) / (others(group, weight) + PRIOR_BERTHS)
    taken = np.minimum(others(offered.by_signal, belief), 1)
    return logit(np.clip(rate, 1e-4, 0.98)) + NOT_PLAIN_MAIN * ~offered.plain_main + TAKEN * taken
