"""The track as a graph of arcs. Link n run along its geometry is arc 2n, and against it arc 2n + 1.

A train moves from arc to arc, not from node to node, so it cannot turn back through a set of points.
"""

from typing import NamedTuple

import numpy as np

from railuse.arrays import firsts
from railuse.engine.workspace import Workspace

# The cost of a metre, by the second digit of the track id: unknown, main, slow, goods, single, loop, bay,
# crossover, other, siding. None is under 1, so the straight-line distance never overestimates a cost.
KIND_COST = np.array([1.1, 1.0, 1.02, 1.2, 1.0, 1.3, 1.1, 1.5, 1.4, 3.0])
WRONG_WAY_COST = 2.5


class Graph(NamedTuple):
    """Arrays by arc."""

    length: np.ndarray
    cost: np.ndarray  # per metre
    kind: np.ndarray  # second digit of the track id
    number: np.ndarray  # its last two
    x: np.ndarray  # where the arc starts
    y: np.ndarray
    first_turn: np.ndarray  # arc a leads on to turns[first_turn[a] : first_turn[a + 1]]
    turns: np.ndarray

    def is_line(self, arc: np.ndarray, line: np.ndarray) -> np.ndarray:
        """Whether each arc is the line that is booked: 1 fast, 2 slow, or minus its number."""
        return (line != 0) & ((line == self.kind[arc]) | (line == -self.number[arc]))


class Spots(NamedTuple):
    link: np.ndarray
    offset: np.ndarray  # along the link's geometry
    direction: np.ndarray  # 1 along it, -1 against it, 0 for either

    def take(self, rows: np.ndarray) -> "Spots":
        return Spots(self.link[rows], self.offset[rows], self.direction[rows])


def interleave(along: np.ndarray, against: np.ndarray) -> np.ndarray:
    return np.column_stack([along, against]).ravel()


def load_graph(work: Workspace) -> Graph:
    """Links are numbered as in the query `links`."""
    links, turns = work.arrays("SELECT * EXCLUDE (link_id) FROM links"), work.arrays("FROM turns")
    kind = np.repeat(links["kind"], 2)
    wrong_way = interleave(links["normal_direction"] < 0, links["normal_direction"] > 0)
    return Graph(
        length=np.repeat(links["length_m"], 2),
        cost=KIND_COST[kind] * np.where(wrong_way, WRONG_WAY_COST, 1.0),
        kind=kind,
        number=np.repeat(links["track_number"], 2),
        x=interleave(links["start_easting_m"], links["end_easting_m"]),
        y=interleave(links["start_northing_m"], links["end_northing_m"]),
        first_turn=firsts(turns["from_arc"], len(kind)),
        turns=turns["to_arc"].astype(np.int64),
    )
