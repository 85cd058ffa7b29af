"""Choose each berth's signal, or none, from all the evidence together.

A candidate's score adds up the describer's naming habits, which are learned from the other berths' choices;
its distance from where SMART reports the berth; and messages from its neighbours in the step graph.
"""

import numpy as np

from railuse.arrays import best_rows, matching_rows
from railuse.stages.signalling.candidates import Candidates
from railuse.stages.signalling.evidence import Evidence, Steps
from railuse.stages.signalling.positions import Positions
from railuse.stages.signalling.propagation import CERTAIN, Pairs, beliefs, pair_up, pass_messages, shortlisted
from railuse.stages.signalling.rails import Rails
from railuse.stages.signalling.review import out_and_back
from railuse.stages.signalling.scores import (
    centre_scores,
    habit_scores,
    pattern_scores,
    smart_scores,
    territory_scores,
)
from railuse.stages.signalling.step_routes import CONTRADICTED, agreement

HABIT_ROUNDS, JOINT_ROUNDS = 8, 16
SHORTLIST = 5
MOST_WAYS_IN = 3
LEAST_BELIEF = 0.5
ON_PINNED_SIGNAL, FRINGE_AGREES, STEP_WITHIN_SIGNAL = 2.0, 3.0, 1.0  # scores
# A berth with less to check it against says less about a habit, and its match is less sure.
LOCATED_WEIGHT, LINKED_WEIGHT, UNCHECKED_WEIGHT = 1.0, 0.3, 0.05
CHECKED_CONFIDENCE, UNCHECKED_CONFIDENCE = 0.99, 0.85


def with_double_steps(steps: Steps, over: np.ndarray) -> Steps:
    """Add the two-step moves over some berths, so that the berths on either side can check each other."""
    into = np.flatnonzero(over[steps.target] & (np.bincount(steps.target)[steps.target] <= MOST_WAYS_IN))
    which, onward = matching_rows(steps.source, steps.target[into])
    into = into[which]
    ends, distinct = np.unique([steps.source[into], steps.target[onward]], axis=1, return_index=True)
    distinct = distinct[ends[0] != ends[1]]
    into, onward = into[distinct], onward[distinct]
    return Steps(
        np.append(steps.source, steps.source[into]),
        np.append(steps.target, steps.target[onward]),
        np.append(steps.count, np.minimum(steps.count[into], steps.count[onward])),
        np.append(steps.listed, np.zeros(len(into), bool)),
        np.append(steps.run_s, steps.run_s[into] + steps.run_s[onward]),
    )


def neighbours(
    rails: Rails, evidence: Evidence, offered: Candidates, score: np.ndarray
) -> tuple[Pairs, np.ndarray]:
    """The likelier candidates paired across steps and fringes, and how well each pair agrees."""
    node, group = offered.node, evidence.group
    unnamed = np.bincount(node, beliefs(node, score), len(group)) < LEAST_BELIEF
    steps = with_double_steps(evidence.steps, unnamed & ~np.isnan(evidence.number))
    fringe = np.flatnonzero(group != np.arange(len(group)))
    source, target = np.append(steps.source, fringe), np.append(steps.target, group[fringe])
    pairs = pair_up(node, shortlisted(node, score, SHORTLIST), source, target)
    one, other, edge = pairs.members()
    same = offered.signal[one] == offered.signal[other]
    agreed = np.where(same, FRINGE_AGREES, CONTRADICTED)

    row = np.flatnonzero(edge < len(steps.source))
    by_track = agreement(rails, offered.spots, offered.xy, one[row], other[row], steps.run_s[edge[row]])
    reliability = np.where(steps.listed | (steps.count > 1), 1, 0.5)  # one step may be a signaller's slip
    agreed[row] = np.where(same[row], STEP_WITHIN_SIGNAL, by_track) * reliability[edge[row]]
    pinned = offered.on_pinned_signal | offered.pinned
    return pairs, np.where(pinned[one] | pinned[other], np.maximum(agreed, 0), agreed)


def settle(
    rails: Rails, evidence: Evidence, offered: Candidates, fixed: np.ndarray, weight: np.ndarray
) -> np.ndarray:
    """Learn the habits from the fixed scores, then let habits and neighbours correct each other."""
    node = offered.node
    belief = np.zeros(len(node))
    for _ in range(HABIT_ROUNDS):
        score = (fixed + habit_scores(offered, belief, weight)).round(6)
        belief = beliefs(node, score)

    pairs, agreed = neighbours(rails, evidence, offered, score)
    messages = np.zeros(len(pairs.candidate))
    for _ in range(JOINT_ROUNDS):
        messages = pass_messages(pairs, agreed, score, messages)
        received = np.bincount(pairs.candidate, messages, len(node))
        score = fixed + habit_scores(offered, belief, weight) + received
        belief = beliefs(node, score)
    return belief


def weigh(rails: Rails, evidence: Evidence, offered: Candidates) -> tuple[np.ndarray, np.ndarray]:
    """The probability of each candidate, and whether SMART or a step could have contradicted it."""
    node, steps = offered.node, evidence.steps
    near = smart_scores(evidence, offered)
    linked = np.isin(node, np.append(steps.source, steps.target))
    weight = np.select([~np.isnan(near), linked], [LOCATED_WEIGHT, LINKED_WEIGHT], UNCHECKED_WEIGHT)
    near = np.where(offered.on_pinned_signal, np.fmax(near, ON_PINNED_SIGNAL), near)
    near = np.where(np.isnan(near), territory_scores(evidence, offered) + pattern_scores(offered), near)
    fixed = near + CERTAIN * offered.pinned
    belief = settle(rails, evidence, offered, fixed, weight)
    # A describer that SMART does not locate is taken to be where most of its first matches are.
    unlocated = ~np.isin(offered.area, evidence.smart.area) & ~offered.on_pinned_signal
    if (unlocated & linked).any():
        belief = settle(rails, evidence, offered, fixed + unlocated * centre_scores(offered, belief), weight)
    return belief, weight > UNCHECKED_WEIGHT


def match_signals(rails: Rails, evidence: Evidence, offered: Candidates, positions: Positions) -> None:
    if not len(offered.node):
        return
    belief, checked = weigh(rails, evidence, offered)
    best = best_rows(offered.node, -belief)
    best = best[(belief[best] >= LEAST_BELIEF) | offered.pinned[best]]
    xy = np.full_like(positions.xy, np.nan)
    free = best[~(offered.pinned | offered.on_pinned_signal)[best]]
    xy[offered.node[free]] = offered.xy[free]
    best = best[~out_and_back(evidence.steps, xy)[offered.node[best]]]
    berth, pinned = offered.node[best], offered.pinned[best]
    confidence = belief[best] * np.where(checked[best], CHECKED_CONFIDENCE, UNCHECKED_CONFIDENCE)
    positions.put(
        berth, offered.spots.take(best), offered.xy[best], "signal", np.where(pinned, 1, confidence)
    )
    positions.method[berth[pinned]] = "override"
    positions.pinned[berth] = pinned | offered.on_pinned_signal[best]
    positions.signal_id[berth] = offered.signal_id[best]
    signal = np.where(offered.signal[best] < 0, -1 - berth, offered.signal[best])
    _, first, which = np.unique(signal, return_index=True, return_inverse=True)
    positions.place[berth] = berth[first][which]
