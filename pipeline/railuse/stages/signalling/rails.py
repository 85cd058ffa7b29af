"""The track as the survey sees it: spots on links, and the drivable way from one spot to another."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
import shapely

from railuse.arrays import firsts
from railuse.engine.workspace import Workspace
from railuse.stages.network.graph import Graph, Spots, load_graph
from railuse.stages.network.search import find_ways, new_scratch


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
        """Many ways end at one spot, so each distinct spot is found once."""
        spots, which = np.unique(link + 1j * np.fmax(offset, 0), return_inverse=True)
        found = shapely.line_interpolate_point(self.lines[spots.real.astype(int)], spots.imag)
        return shapely.get_coordinates(found)[which]

    def spots(self, arc: np.ndarray, along: np.ndarray) -> Spots:
        """The spots that lie some way along arcs, facing the way that the arcs run."""
        along = np.clip(along, 0, self.graph.length[arc])
        return Spots(arc // 2, np.where(arc % 2, self.graph.length[arc] - along, along), 1 - 2 * (arc % 2))

    def ways(self, start: Spots, end: Spots, limit: np.ndarray, toll: np.ndarray | None = None) -> Ways:
        """The cheapest way from each start to its end within `limit` metres. Tolls are by arc."""
        scratch = new_scratch(self.graph)
        if toll is not None:
            scratch.toll[:] = toll
        start, end = (
            Spots(s.link.astype(int), s.offset.astype(float), s.direction.astype(int)) for s in (start, end)
        )
        goal = self.points(end.link, end.offset)
        way, arc, along, length, cost = find_ways(self.graph, scratch, start, end, goal, limit.astype(float))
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
