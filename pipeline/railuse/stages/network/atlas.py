"""Everything that routing looks things up in: the graph, the places on it and the stored step routes."""

from dataclasses import dataclass

import numpy as np
import shapely
from scipy.sparse import csr_array

from railuse.arrays import Columns, firsts
from railuse.engine.work import Work
from railuse.stages.network.graph import Graph, interleave, load_graph
from railuse.stages.network.graphs import ATLAS
from railuse.stages.network.search import Places, Routes

UNTRAVELLED_COST = 1.1  # of track on which the survey saw no step, against track on which it did
KEEP_RIGHT_COST = 1.25  # of a reversible track against its usual direction, unless steps go that way
OUTNUMBERED = 2.0  # a line is turned round when its steps run this many times as far the wrong way
NUMBERED = ("links", "places", "berth_places", "spots")  # the queries that go by the atlas's numbers


@dataclass(frozen=True)
class Atlas:
    graph: Graph
    places: Places
    confidence: np.ndarray  # by place; NaN for a timing point
    has_choice: np.ndarray  # by arc: a parallel track could take its trains
    routes: Routes
    route_numbers: csr_array  # by the places at its ends, counting from 1

    def route_between(self, from_place: np.ndarray, to_place: np.ndarray) -> np.ndarray:
        """The stored route for each pair of places, or -1."""
        if not len(from_place):
            return np.zeros(0, np.int64)
        return self.route_numbers[from_place, to_place] - 1


def load_places(work: Work) -> tuple[Places, np.ndarray]:
    places = work.arrays("SELECT confidence, geometry FROM places")
    spots = work.arrays("SELECT place, arc, offset_m, cost::DOUBLE AS cost, platform, distance_m FROM spots")
    first = firsts(spots["place"], len(places["confidence"]))
    radius = np.zeros(len(first) - 1)
    np.maximum.at(radius, spots["place"], spots["distance_m"])
    x, y = shapely.get_coordinates(shapely.from_wkb(places["geometry"])).T.copy()
    arc, offset, cost, platform = (spots[name] for name in ("arc", "offset_m", "cost", "platform"))
    return Places(first, arc, offset, cost, platform, x, y, radius), places["confidence"]


def as_stepped(graph: Graph, links: Columns, arcs: np.ndarray) -> Graph:
    """Turn round each line on which the survey's routes mostly run against the normal direction."""
    line, normal = links["line"][arcs // 2], links["normal_direction"][arcs // 2]
    lines = links["line"].max(initial=0) + 1
    right, wrong = (
        np.bincount(line, graph.length[arcs] * (normal * (1 - 2 * (arcs % 2)) == way), lines)
        for way in (1, -1)
    )
    turned = (wrong > OUTNUMBERED * right)[links["line"]]
    return graph._replace(cost=graph.cost[np.arange(len(graph.cost)) ^ np.repeat(turned, 2)])


def load_atlas(work: Work) -> Atlas:
    """It is shared between builds: never alter it."""
    # Only a survey of earlier days says where trains have travelled.
    earlier = work.value("SELECT count(*) > 0 FROM step_routes WHERE service_date < $day")
    return work.shared(f"atlas, travelled: {earlier}", ATLAS.asks, lambda: draw_atlas(work), NUMBERED)


def draw_atlas(work: Work) -> Atlas:
    graph = load_graph(work)
    places, confidence = load_places(work)
    stored, links = work.arrays("FROM stored_routes"), work.arrays("FROM link_running")
    keys, first = np.unique(stored["from_place"] * len(confidence) + stored["to_place"], return_index=True)
    graph = as_stepped(graph, links, stored["arc"])
    keeps_right = interleave(links["keeping_left"] < 0, links["keeping_left"] > 0)
    untravelled = UNTRAVELLED_COST if stored["travelled"].any() else 1
    factor = np.where(keeps_right, KEEP_RIGHT_COST, 1.0) * untravelled
    factor[stored["arc"][stored["travelled"]]] = 1.0
    graph = graph._replace(cost=graph.cost * factor)
    has_choice = keeps_right | np.repeat(links["paralleled"], 2)
    routes = Routes(np.append(first, len(stored["arc"])), stored["arc"])
    numbers = csr_array((np.arange(len(keys)) + 1, np.divmod(keys, len(confidence))), (len(confidence),) * 2)
    return Atlas(graph, places, confidence, has_choice, routes, numbers)
