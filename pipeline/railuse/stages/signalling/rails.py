"""The track as the survey sees it: spots on links, and the drivable way from one spot to another."""

import heapq
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
import shapely
from numba import njit

from railuse.arrays import firsts
from railuse.engine.workspace import Workspace
from railuse.stages.network.graph import Graph, load_graph

AGAINST_COST = 600.0  # of leaving a signal against the way it faces
BEHIND_COST = 150.0  # of coming up behind one, as a train does in a terminus


class Spots(NamedTuple):
    link: np.ndarray
    offset: np.ndarray  # along the link's geometry
    direction: np.ndarray  # 1 along it, -1 against it, 0 for either

    def take(self, rows: np.ndarray) -> "Spots":
        return Spots(self.link[rows], self.offset[rows], self.direction[rows])


class Ways(NamedTuple):
    """Way n runs over arc[first[n] : first[n + 1]], which is empty if none was found."""

    first: np.ndarray
    arc: np.ndarray
    start: np.ndarray  # how far along its first arc it starts
    length: np.ndarray  # NaN if none was found
    cost: np.ndarray

    @property
    def found(self) -> np.ndarray:
        return ~np.isnan(self.length)

    def end_directions(self) -> tuple[np.ndarray, np.ndarray]:
        """The direction of travel at the start and at the end of each way; 0 if none was found."""
        direction = np.append(1 - 2 * (self.arc % 2), 0)
        return direction[self.first[:-1]] * self.found, direction[self.first[1:] - 1] * self.found


@dataclass
class Rails:
    graph: Graph
    link_ids: np.ndarray
    down_direction: np.ndarray  # by link: 1 if down trains run along its geometry, else -1
    lines: np.ndarray

    @cached_property
    def tree(self) -> shapely.STRtree:
        return shapely.STRtree(self.lines)

    def points(self, link: np.ndarray, offset: np.ndarray) -> np.ndarray:
        return shapely.get_coordinates(shapely.line_interpolate_point(self.lines[link], np.fmax(offset, 0)))

    def spots(self, arc: np.ndarray, along: np.ndarray) -> Spots:
        """The spots that lie some way along arcs, facing the way that the arcs run."""
        along = np.clip(along, 0, self.graph.length[arc])
        return Spots(arc // 2, np.where(arc % 2, self.graph.length[arc] - along, along), 1 - 2 * (arc % 2))

    def ways(self, start: Spots, end: Spots, limit: np.ndarray, toll: np.ndarray | None = None) -> Ways:
        """The cheapest way from each start to its end within `limit` metres. Tolls are by arc."""
        toll = np.zeros(len(self.graph.length)) if toll is None else toll
        start, end = (
            Spots(s.link.astype(int), s.offset.astype(float), s.direction.astype(int)) for s in (start, end)
        )
        goal = self.points(end.link, end.offset)
        way, arc, along, length, cost = search(self.graph, toll, start, end, goal, limit.astype(float))
        return Ways(firsts(way, len(limit)), arc, along, length, cost)

    def along(self, ways: Ways, way: np.ndarray, distance: np.ndarray) -> Spots:
        """The spots at distances along some of the ways."""
        entered = np.append(0, np.cumsum(self.graph.length[ways.arc]))
        wanted = entered[ways.first[way]] + ways.start[way] + distance
        row = np.clip(np.searchsorted(entered, wanted) - 1, ways.first[way], ways.first[way + 1] - 1)
        return self.spots(ways.arc[row], wanted - entered[row])

    def cheapest_turns(self, cost: np.ndarray) -> np.ndarray:
        """For each arc, the cheapest that it leads to, or -1 at a dead end."""
        first, turns = self.graph.first_turn, self.graph.turns
        order = np.lexsort((turns, cost[turns], np.repeat(np.arange(len(cost)), np.diff(first))))
        return np.where(np.diff(first) > 0, np.append(turns[order], -1)[first[:-1]], -1)

    @cached_property
    def straight_on(self) -> np.ndarray:
        return self.cheapest_turns(self.graph.cost)

    @cached_property
    def straight_back(self) -> np.ndarray:
        """In tracing a train's way backward, the cost is that of the opposite arc."""
        return self.cheapest_turns(self.graph.cost[np.arange(len(self.graph.cost)) ^ 1])

    def slide(self, spots: Spots, ahead: np.ndarray) -> Spots:
        """Move spots the way that they face, or back if `ahead` is negative, as far as the track goes."""
        length, back = self.graph.length, ahead < 0
        arc = 2 * spots.link + ((spots.direction < 0) != back)
        along = np.where(arc % 2, length[arc] - spots.offset, spots.offset) + np.abs(ahead)
        while True:
            onward = np.where(back, self.straight_back[arc], self.straight_on[arc])
            moving = (along > length[arc]) & (onward >= 0)
            if not moving.any():
                moved = self.spots(arc, along)
                return moved._replace(direction=np.where(back, -moved.direction, moved.direction))
            along, arc = along - moving * length[arc], np.where(moving, onward, arc)


def load_rails(work: Workspace) -> Rails:
    graph, links = load_graph(work), work.arrays("FROM down_directions")
    return Rails(graph, links["link_id"], links["down_direction"], shapely.from_wkb(links["geometry"]))


@njit(cache=True, nogil=True)
def search(
    graph: Graph, toll: np.ndarray, start: Spots, end: Spots, goal: np.ndarray, limit: np.ndarray
) -> tuple:
    """One A* search for each way.

    A heap entry is (estimate, cost, metres, arc, previous arc) on entering an arc. A start arc is entered
    before the start, at a negative distance, and has no previous arc.
    """
    seen, previous = np.full(len(toll), -1), np.zeros(len(toll), np.int64)
    along, length, total = np.zeros(len(limit)), np.full(len(limit), np.nan), np.full(len(limit), np.inf)
    ways, arcs = [0][:0], [0][:0]
    for n in range(len(limit)):
        heap = [(0.0, 0.0, 0.0, 0, 0)][:0]
        for arc in range(2 * start.link[n], 2 * start.link[n] + 2):
            behind = graph.length[arc] - start.offset[n] if arc % 2 else start.offset[n]
            cost = AGAINST_COST if start.direction[n] == 2 * (arc % 2) - 1 else 0.0
            heapq.heappush(heap, (cost, cost - behind * graph.cost[arc], -behind, arc, -1))
        last = -1
        while heap and heap[0][0] < total[n]:
            _, cost, metres, arc, before = heapq.heappop(heap)
            if seen[arc] == n:
                continue
            seen[arc], previous[arc] = n, before
            if arc // 2 == end.link[n]:
                rest = graph.length[arc] - end.offset[n] if arc % 2 else end.offset[n]
                price = cost + rest * graph.cost[arc]
                price += BEHIND_COST if end.direction[n] == 2 * (arc % 2) - 1 else 0.0
                if -1e-6 <= metres + rest <= limit[n] and price < total[n]:
                    last, total[n], length[n] = arc, price, max(metres + rest, 0.0)
            cost += graph.length[arc] * graph.cost[arc] + (toll[arc] if before >= 0 else 0.0)
            metres += graph.length[arc]
            for onto in graph.turns[graph.first_turn[arc] : graph.first_turn[arc + 1]]:
                crow = ((graph.x[onto] - goal[n, 0]) ** 2 + (graph.y[onto] - goal[n, 1]) ** 2) ** 0.5
                if seen[onto] != n and metres + crow <= limit[n]:
                    heapq.heappush(heap, (cost + crow, cost, metres, onto, arc))
        begin = len(arcs)
        while last >= 0:
            ways.append(n)
            arcs.insert(begin, last)
            along[n] = graph.length[last] - start.offset[n] if last % 2 else start.offset[n]
            last = previous[last]
    return np.array(ways), np.array(arcs), along, length, total
