"""Place berths that have no signal from where SMART reports them.

SMART gives a location and the seconds between a step and the train being there. Each track through the
location, run each way, is a candidate, moved along that track by the distance that those seconds stand for.
The choice goes by the way that the step graph leads, and by drivable routes to the neighbours' choices.
"""

import numpy as np
import shapely
from scipy.sparse import coo_array

from railuse.arrays import best_rows
from railuse.stages.limits import STATION_WIDTH_M
from railuse.stages.network.graph import Spots
from railuse.stages.network.locations import links_near
from railuse.stages.signalling.evidence import Evidence
from railuse.stages.signalling.positions import Positions
from railuse.stages.signalling.propagation import CERTAIN, beliefs, pair_up, pass_messages, shortlisted
from railuse.stages.signalling.rails import Rails
from railuse.stages.signalling.step_routes import agreement

OFF_NETWORK_M = 1500.0
SHORTLIST = 6
ROUNDS = 12
HOPS = 6


def headings(evidence: Evidence, rough: np.ndarray) -> np.ndarray:
    """A vector for each berth, from roughly where its trains come from to roughly where they go."""
    steps, known = evidence.steps, ~np.isnan(rough[:, 0])
    own = np.column_stack([np.nan_to_num(rough), known])
    centres = []
    for berth, next_to in ((steps.target, steps.source), (steps.source, steps.target)):
        share = (steps.count + 1) / np.bincount(berth, steps.count + 1, len(own))[berth]
        onward = coo_array((share, (berth, next_to)), (len(own), len(own))).tocsr()
        total = own
        for _ in range(HOPS):
            total = own + 0.6 * (onward @ total)
        centres.append(total[:, :2] / np.maximum(total[:, 2:], 1e-9))
    return centres[1] - centres[0]


def tracks_at(rails: Rails, xy: np.ndarray) -> tuple[np.ndarray, Spots, np.ndarray]:
    """Both ways along each link near each point: the point's number, the spot and its distance."""
    points = shapely.points(xy)
    point, link, gap = links_near(rails.tree, points, OFF_NETWORK_M, STATION_WIDTH_M)
    order = np.lexsort((link, point))
    point, link, gap = point[order], link[order], gap[order]
    lines = rails.lines[link]
    offset, extra = shapely.line_locate_point(lines, points[point]), shapely.distance(lines, points[point])
    spots = Spots(link.repeat(2), offset.repeat(2), np.tile([1, -1], len(link)))
    return point.repeat(2), spots, (extra - gap).repeat(2)


def track_scores(rails: Rails, spots: Spots, heading: np.ndarray, number: np.ndarray) -> np.ndarray:
    """Running lines in their normal direction are likeliest, and odd numbers are mostly on down lines."""
    ahead = rails.points(spots.link, spots.offset + 5) - rails.points(spots.link, spots.offset - 5)
    along = (ahead * heading).sum(axis=1) * spots.direction / np.fmax(np.linalg.norm(ahead, axis=1), 1e-3)
    parity = np.nan_to_num(2 * (number % 2) - 1) * rails.down_direction[spots.link] * spots.direction
    cost = rails.graph.cost[2 * spots.link + (spots.direction < 0)]
    return 2.5 * along / (np.linalg.norm(heading, axis=1) + 300) + 0.7 * parity - 3 * np.log(cost)


def place_from_smart(rails: Rails, evidence: Evidence, positions: Positions) -> None:
    smart, steps = evidence.smart, evidence.steps
    row = best_rows(smart.node, smart.spread_m)
    row = row[~positions.placed[smart.node[row]]]
    rough = positions.xy.copy()
    rough[smart.node[row]] = smart.xy[row]
    point, spots, extra = tracks_at(rails, rough[smart.node[row]])
    if not len(point):
        return
    berth, row = smart.node[row[point]], row[point]
    heading = headings(evidence, rough)[berth]
    fixed = 3 + track_scores(rails, spots, heading, evidence.number[berth]) - extra / 40
    spots = rails.slide(spots, smart.ahead_m[row])

    # A placed berth joins in as a candidate that is certain to be chosen.
    placed = np.flatnonzero(positions.placed)
    order = np.argsort(np.append(berth, placed), kind="stable")
    berth, fixed = np.append(berth, placed)[order], np.append(fixed, np.full(len(placed), CERTAIN))[order]
    spots = Spots(*map(np.append, spots, positions.spots.take(placed))).take(order)
    spread = np.append(smart.spread_m[row], np.zeros(len(placed)))[order]
    xy = rails.points(spots.link, spots.offset)

    open_step = np.flatnonzero(~(positions.placed[steps.source] & positions.placed[steps.target]))
    shortlist = shortlisted(berth, fixed.round(6), SHORTLIST)
    pairs = pair_up(berth, shortlist, steps.source[open_step], steps.target[open_step])
    one, other, edge = pairs.members()
    agreed = agreement(
        rails, spots, xy, one, other, steps.run_s[open_step[edge]], spread[one] + spread[other]
    )
    messages, score = np.zeros(len(pairs.candidate)), fixed
    for _ in range(ROUNDS):
        messages = pass_messages(pairs, agreed, score, messages)
        score = fixed + np.bincount(pairs.candidate, messages, len(berth))

    best = shortlist[best_rows(berth[shortlist], -score[shortlist].round(6))]
    best = best[(score[best] > -1) & ~positions.placed[berth[best]]]
    confidence = (0.2 + 0.3 * beliefs(berth, score)[best]) * np.minimum(1, (600 / spread[best]) ** 0.5)
    positions.put(berth[best], spots.take(best), xy[best], "smart", confidence)
