"""Choose each berth's signal, or none, from all the evidence together.

A candidate's score is the log of its odds against "no listed signal". It adds up the describer's naming
habits, which are learned from the other berths' choices; the distance from where SMART reports the berth;
and messages from its neighbours in the step graph (loopy belief propagation).
"""

import numpy as np
import pyarrow as pa
import shapely
from scipy.spatial import KDTree
from scipy.special import logit

from railuse.signalling.evidence import Evidence, Steps, components
from railuse.signalling.positions import Positions, best_rows
from railuse.signalling.propagation import Pairs, beliefs, pair_up, pass_messages, rows_of, shortlisted
from railuse.signalling.rails import Rails, Spots
from railuse.signalling.step_routes import agreement
from railuse.work import Work

Columns = dict[str, np.ndarray]

CELL_M = 25_000.0  # a describer's signals are within a cell of one of its SMART locations
BOX_M = 20_000.0  # signals of one prefix with a wider gap between them belong to different boxes
APART_M = 1e7  # along a third axis, to keep groups apart in one k-d tree
TERRITORY_M = 6000.0
RUN = 50  # consecutive numbers, which are mostly on one stretch of line
ROUNDS = 8
SHORTLIST = 5
MOST_WAYS_IN = 3
UNCHECKED_WEIGHT = 0.05
PINNED = 50.0
LEAST_BELIEF = 0.5


def load_stop_signals(work: Work) -> None:
    """The signals that a berth could be named after, each with the number of its box."""
    table = work.arrow("""
        SELECT *, row_number() OVER (ORDER BY asset_row) - 1 AS signal, method = 'override' AS pinned,
            dense_rank() OVER (ORDER BY prefix) AS series
        FROM signals
        WHERE link_id IS NOT NULL AND principal
            AND (role NOT IN ('repeater', 'banner', 'other') OR signal_id IN (SELECT signal_id FROM pins))
        ORDER BY asset_row""")
    xy = shapely.get_coordinates(shapely.from_wkb(table["geometry"].to_numpy()))
    # A coarse grid keeps the pairs few.
    apart = np.column_stack([xy.round(-3), table["series"].to_numpy() * APART_M])
    cells, cell = np.unique(apart, axis=0, return_inverse=True)
    box = components(len(cells), *KDTree(cells).query_pairs(BOX_M, output_type="ndarray").T)[cell]
    pinned = table["pinned"].to_numpy()
    if pinned.any() and not pinned.all():
        gap, nearest = KDTree(apart[~pinned]).query(apart[pinned])
        box[pinned] = np.where(gap < APART_M, box[~pinned][nearest], box[pinned])
    for name, values in {"easting_m": xy[:, 0], "northing_m": xy[:, 1], "box": box}.items():
        table = table.append_column(name, pa.array(values))
    work.load("stop_signals", table)


def smart_scores(evidence: Evidence, offered: Columns) -> np.ndarray:
    """Each candidate's agreement with the best of its berth's SMART locations; NaN if there is none."""
    smart = evidence.smart
    candidate, row = rows_of(smart["node"], offered["node"])
    gap = np.hypot(*(offered[axis][candidate] - smart[axis][row] for axis in ("easting_m", "northing_m")))
    doubt = gap / (smart["spread_m"][row] + 600)
    score = np.full(len(offered["node"]), np.nan)
    np.fmax.at(score, candidate, np.maximum(4.5 - 2.2 * np.log1p(doubt**2), -6))
    return score


def territory_scores(evidence: Evidence, offered: Columns) -> np.ndarray:
    """Against candidates that are far from everywhere that SMART reports their describer."""
    smart = evidence.smart
    known = np.column_stack([smart["easting_m"], smart["northing_m"], smart["area"] * APART_M])
    gap, _ = KDTree(np.unique(known, axis=0)).query(
        np.column_stack([offered["xy"], offered["area"] * APART_M])
    )
    return np.where(gap < APART_M, -np.minimum(np.log1p((gap / TERRITORY_M) ** 2), 2.5), 0)


def pattern_scores(offered: Columns) -> np.ndarray:
    """Boxes leave gaps in their numbering. A run of berths that has the same gaps is no coincidence."""
    _, distinct = np.unique(offered["run"] * (offered["node"].max() + 1) + offered["node"], return_index=True)
    hits = np.bincount(offered["run"][distinct])[offered["run"]]
    chance = np.clip(1.3 * offered["run_signals"] / RUN, 0.3, 0.8)
    score = (hits - 1) * np.log(0.9 / chance) + (offered["run_berths"] - hits) * np.log(0.1 / (1 - chance))
    return np.clip(score / 2, -1, 2.5)


def habit_scores(offered: Columns, belief: np.ndarray, weight: np.ndarray) -> np.ndarray:
    """How often the other berths that a naming habit offers a signal to take it up."""

    def others(level: str, values: np.ndarray) -> np.ndarray:
        return np.maximum(np.bincount(offered[level], values)[offered[level]] - values, 0)

    used = others("area_box", belief * weight)
    rate = offered["likeness"] * (0.03 + 0.97 * used / (used + 4))
    # A letter stands for one box, so a stem that is known to mean another box counts against this one.
    share = (others("stem_box", belief * weight) + 2) / (others("area_stem", belief * weight) + 2)
    rate *= np.where(offered["unlettered"], 1, share)
    for level in ("habit", "run"):
        rate = (others(level, belief * weight) + 2 * rate) / (others(level, weight) + 2)
    taken = np.minimum(others("area_signal", belief), 1)
    return logit(np.clip(rate, 1e-4, 0.98)) - 1.0 * ~offered["plain_main"] - 1.0 * taken


def spots_of(offered: Columns) -> Spots:
    return Spots(offered["link"], offered["offset_m"], offered["direction"])


def with_leaps(steps: Steps, over: np.ndarray) -> Steps:
    """Add the two-step moves over some berths, so that the berths on either side can check each other."""
    into = np.flatnonzero(over[steps.target] & (np.bincount(steps.target)[steps.target] <= MOST_WAYS_IN))
    which, onward = rows_of(steps.source, steps.target[into])
    into = into[which]
    through = steps.source[into] != steps.target[onward]
    into, onward = into[through], onward[through]
    _, distinct = np.unique(
        np.column_stack([steps.source[into], steps.target[onward]]), axis=0, return_index=True
    )
    into, onward = into[distinct], onward[distinct]
    return Steps(
        np.append(steps.source, steps.source[into]),
        np.append(steps.target, steps.target[onward]),
        np.append(steps.count, np.minimum(steps.count[into], steps.count[onward])),
        np.append(steps.listed, np.zeros(len(into), bool)),
        np.append(steps.run_s, steps.run_s[into] + steps.run_s[onward]),
    )


def neighbours(
    rails: Rails, evidence: Evidence, offered: Columns, score: np.ndarray
) -> tuple[Pairs, np.ndarray]:
    """The likelier candidates paired across steps and between twins, and how well each pair agrees."""
    node = offered["node"]
    unnamed = np.bincount(node, beliefs(node, score), len(evidence.group)) < LEAST_BELIEF
    steps = with_leaps(evidence.steps, unnamed & ~np.isnan(evidence.number))
    twin = np.flatnonzero(evidence.group != np.arange(len(evidence.group)))
    source, target = np.append(steps.source, twin), np.append(steps.target, evidence.group[twin])
    pairs = pair_up(node, shortlisted(node, score, SHORTLIST), source, target)
    one, other, edge = pairs.members()
    same = offered["signal"][one] == offered["signal"][other]
    agreed = np.where(same, 3.0, -7.0)
    stepped = np.flatnonzero(edge < len(steps.source))
    step = edge[stepped]
    by_track = agreement(
        rails, spots_of(offered), offered["xy"], one[stepped], other[stepped], steps.run_s[step]
    )
    # A step seen once may be a signaller's slip, and nothing contradicts a pin.
    agreed[stepped] = (
        np.where(same[stepped], 1.0, by_track) * np.where(steps.listed | (steps.count > 1), 1, 0.5)[step]
    )
    trusted = offered["on_pinned_signal"] | offered["pinned"]
    return pairs, np.where(trusted[one] | trusted[other], np.maximum(agreed, 0), agreed)


def weigh(rails: Rails, evidence: Evidence, offered: Columns) -> tuple[np.ndarray, np.ndarray]:
    """The probability of each candidate, and whether SMART or a step could have contradicted it."""
    node, steps = offered["node"], evidence.steps
    near = smart_scores(evidence, offered)
    linked = np.isin(node, np.append(steps.source, steps.target))
    # A berth with nothing to check it against says little about a habit.
    weight = np.where(np.isnan(near), np.where(linked, 0.3, UNCHECKED_WEIGHT), 1.0)
    near = np.where(offered["on_pinned_signal"], np.fmax(near, 2), near)
    near = np.where(np.isnan(near), territory_scores(evidence, offered) + pattern_scores(offered), near)
    fixed = near + PINNED * offered["pinned"]
    belief = np.zeros(len(node))
    for _ in range(ROUNDS):
        score = (fixed + habit_scores(offered, belief, weight)).round(6)
        belief = beliefs(node, score)

    pairs, agreed = neighbours(rails, evidence, offered, score)
    messages = np.zeros(len(pairs.candidate))
    for _ in range(2 * ROUNDS):
        messages = pass_messages(pairs, agreed, score, messages)
        score = (
            fixed + habit_scores(offered, belief, weight) + np.bincount(pairs.candidate, messages, len(node))
        )
        belief = beliefs(node, score)
    return belief, weight > UNCHECKED_WEIGHT


def match_signals(work: Work, rails: Rails, evidence: Evidence, positions: Positions) -> None:
    load_stop_signals(work)
    work.run("signalling/candidates", cell_m=CELL_M, run=RUN)
    lost = work.arrays("""
        SELECT concat_ws(' ', area_id, code) AS berth FROM pins
        WHERE NOT EXISTS (
            FROM candidates AS c INNER JOIN known_berths AS b USING (node)
            WHERE c.pinned AND b.area_id = pins.area_id AND b.berth = pins.code
        ) ORDER BY ref""")
    work.notes += [
        f"The override for berth {name} names no placed signal or known track." for name in lost["berth"]
    ]
    offered = work.arrays("FROM candidates")
    if not len(offered["node"]):
        return
    for level in ("area_box", "habit", "run", "area_stem", "stem_box", "area_signal"):
        offered[level] = np.unique(offered[level], return_inverse=True)[1]
    offered["xy"] = np.column_stack([offered["easting_m"], offered["northing_m"]])
    lettered, whole = offered["lettered"], offered["whole_number"]
    offered["likeness"] = np.select(
        [whole & lettered, whole & offered["unlettered"], whole | lettered], [0.8, 0.6, 0.25], 0.03
    )
    belief, checked = weigh(rails, evidence, offered)
    best = best_rows(offered["node"], -belief)
    best = best[(belief[best] >= LEAST_BELIEF) | offered["pinned"][best]]
    berth, pinned = offered["node"][best], offered["pinned"][best]
    confidence = np.where(pinned, 1, (belief * np.where(checked, 0.99, 0.85))[best])
    positions.put(berth, spots_of(offered).take(best), offered["xy"][best], "signal", confidence)
    positions.method[berth[pinned]] = "override"
    positions.pinned[berth] = pinned | offered["on_pinned_signal"][best]
    positions.signal_id[berth] = offered["signal_id"][best]
    signal = np.where(offered["signal"][best] < 0, -1 - berth, offered["signal"][best])
    _, first, which = np.unique(signal, return_index=True, return_inverse=True)
    positions.place[berth] = berth[first][which]
