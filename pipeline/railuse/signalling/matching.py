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

from railuse.signalling.evidence import Evidence, components
from railuse.signalling.positions import Positions, best_rows
from railuse.signalling.propagation import Pairs, beliefs, pair_up, pass_messages, rows_of, shortlisted
from railuse.signalling.rails import Rails, Spots
from railuse.signalling.step_routes import agreement
from railuse.work import Work

Columns = dict[str, np.ndarray]

CELL_M = 25_000.0  # a describer's signals are within a cell of one of its SMART locations
BOX_M = 20_000.0  # signals of one prefix with a wider gap between them belong to different boxes
ROUNDS = 8
SHORTLIST = 5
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
    # A third axis keeps prefixes apart, and a coarse grid keeps the pairs few.
    apart = np.column_stack([xy.round(-3), table["series"].to_numpy() * 1e7])
    cells, cell = np.unique(apart, axis=0, return_inverse=True)
    box = components(len(cells), *KDTree(cells).query_pairs(BOX_M, output_type="ndarray").T)[cell]
    pinned = table["pinned"].to_numpy()
    if pinned.any() and not pinned.all():
        gap, nearest = KDTree(apart[~pinned]).query(apart[pinned])
        box[pinned] = np.where(gap < 1e7, box[~pinned][nearest], box[pinned])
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


def habit_scores(offered: Columns, belief: np.ndarray, weight: np.ndarray) -> np.ndarray:
    """How often the other berths that a naming habit offers a signal to take it up."""

    def others(level: str, values: np.ndarray) -> np.ndarray:
        return np.maximum(np.bincount(offered[level], values)[offered[level]] - values, 0)

    used = others("area_box", belief * weight)
    rate = offered["likeness"] * (0.03 + 0.97 * used / (used + 4))
    for level in ("habit", "run"):
        rate = (others(level, belief * weight) + 2 * rate) / (others(level, weight) + 2)
    taken = np.minimum(others("area_signal", belief), 1)
    return logit(np.clip(rate, 1e-4, 0.98)) - 1.0 * ~offered["plain_main"] - 1.0 * taken


def spots_of(offered: Columns) -> Spots:
    return Spots(offered["link"], offered["offset_m"], offered["direction"])


def neighbours(
    rails: Rails, evidence: Evidence, offered: Columns, score: np.ndarray
) -> tuple[Pairs, np.ndarray]:
    """The likelier candidates paired across steps and between twins, and how well each pair agrees."""
    steps, node = evidence.steps, offered["node"]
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


def weigh(rails: Rails, evidence: Evidence, offered: Columns) -> np.ndarray:
    """The probability of each candidate."""
    node, steps = offered["node"], evidence.steps
    near = smart_scores(evidence, offered)
    linked = np.isin(node, np.append(steps.source, steps.target))
    # A berth with nothing to check it against says little about a habit.
    weight = np.where(np.isnan(near), np.where(linked, 0.3, 0.05), 1.0)
    near = np.where(offered["on_pinned_signal"], np.fmax(near, 2), np.nan_to_num(near))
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
    return belief


def match_signals(work: Work, rails: Rails, evidence: Evidence, positions: Positions) -> None:
    load_stop_signals(work)
    work.run("signalling/candidates", cell_m=CELL_M)
    offered = work.arrays("FROM candidates")
    if not len(offered["node"]):
        return
    for level in ("area_box", "habit", "run", "area_signal"):
        offered[level] = np.unique(offered[level], return_inverse=True)[1]
    offered["xy"] = np.column_stack([offered["easting_m"], offered["northing_m"]])
    lettered, whole = offered["lettered"], offered["whole_number"]
    offered["likeness"] = np.select(
        [whole & lettered, whole & offered["unlettered"], whole | lettered], [0.8, 0.6, 0.25], 0.03
    )
    belief = weigh(rails, evidence, offered)
    best = best_rows(offered["node"], -belief)
    best = best[(belief[best] >= LEAST_BELIEF) | offered["pinned"][best]]
    berth, pinned = offered["node"][best], offered["pinned"][best]
    positions.put(
        berth,
        spots_of(offered).take(best),
        offered["xy"][best],
        "signal",
        np.where(pinned, 1, np.minimum(belief[best], 0.99)),
    )
    positions.method[berth[pinned]] = "override"
    positions.signal_id[berth] = offered["signal_id"][best]
    signal = np.where(offered["signal"][best] < 0, -1 - berth, offered["signal"][best])
    _, first, which = np.unique(signal, return_index=True, return_inverse=True)
    positions.place[berth] = berth[first][which]
