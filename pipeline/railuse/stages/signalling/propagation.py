"""Loopy belief propagation: each berth chooses among candidates, and its neighbours have a say.

Candidates are rows sorted by berth. Scores are logs of odds against choosing nothing.
"""

from dataclasses import dataclass

import numpy as np

from railuse.arrays import matching_rows

CERTAIN = 50.0  # a score that nothing outweighs


@dataclass(frozen=True)
class Pairs:
    """Each pairing of candidates across an edge. A slot holds one edge's message to one candidate."""

    near: np.ndarray  # by pair: the slots of its two candidates
    far: np.ndarray
    side: np.ndarray  # by slot: 2 * edge, + 1 at the far end
    candidate: np.ndarray  # by slot

    def members(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Each pair's two candidates and its edge."""
        return self.candidate[self.near], self.candidate[self.far], self.side[self.near] // 2


def pair_up(berth: np.ndarray, shortlist: np.ndarray, source: np.ndarray, target: np.ndarray) -> Pairs:
    side, row = matching_rows(berth[shortlist], np.column_stack([source, target]).ravel())
    near = np.flatnonzero(side % 2 == 0)
    which, far = matching_rows(side, side[near] + 1)
    return Pairs(near[which], far, side, shortlist[row])


def shortlisted(berth: np.ndarray, score: np.ndarray, most: int) -> np.ndarray:
    """Each berth's best candidates, leaving out those that its neighbours could not save."""
    order = np.lexsort((-score, berth))
    best = np.searchsorted(berth, berth)
    hopeful = score[order] > np.maximum(score[order][best], 0) - 7
    return np.sort(order[(np.arange(len(berth)) - best < most) & hopeful])


def beliefs(group: np.ndarray, score: np.ndarray) -> np.ndarray:
    """Scores as probabilities within each group."""
    odds = np.exp(np.minimum(score, 300))
    return odds / (1 + np.bincount(group, odds)[group])


def pass_messages(pairs: Pairs, agreement: np.ndarray, score: np.ndarray, messages: np.ndarray) -> np.ndarray:
    """One damped round. A berth's message to a neighbour leaves out what that neighbour sent it."""
    sent, gain = beliefs(pairs.side, score[pairs.candidate] - messages), np.expm1(agreement)
    received = np.bincount(pairs.near, sent[pairs.far] * gain, len(messages))
    received = received + np.bincount(pairs.far, sent[pairs.near] * gain, len(messages))
    return (messages + np.log(np.maximum(1 + received, 1e-9))) / 2
