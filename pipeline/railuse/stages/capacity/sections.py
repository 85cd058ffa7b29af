"""Divide the used track into line sections and junctions, and choose the checkpoints in each.

A checkpoint is a point that only one train may hold at a time. A line section has one inside each end and
one on either side of each signal. A junction has one at each set of points and each flat crossing.
"""

from dataclasses import dataclass

import numpy as np
import shapely
from scipy.spatial import KDTree

from railuse.arrays import Columns, components
from railuse.engine.work import Work

INSIDE_M = 1.0  # a checkpoint is kept off a signal, where it would be in two blocks
JUNCTION_M = 150.0  # points this close together are one junction
FLAT_M = 250.0  # lines that cross this near to points on both cannot have climbed over one another


@dataclass(frozen=True)
class Layout:
    """Sections are numbered from 0, the lines before the junctions."""

    links: Columns
    ends: Columns
    lines: np.ndarray  # by link: its geometry
    line_section: np.ndarray  # by link
    # By checkpoint on a link. One at a node is on each of its links, with the same number.
    section: np.ndarray
    number: np.ndarray
    link: np.ndarray
    offset: np.ndarray


def line_checkpoints(links: Columns, ends: Columns, signals: Columns) -> tuple[np.ndarray, np.ndarray]:
    outer = ~ends["carries_on"]
    link = np.concatenate([ends["link"][outer], signals["link"], signals["link"]])
    offset = np.concatenate(
        [ends["offset_m"][outer], signals["offset_m"] - INSIDE_M, signals["offset_m"] + INSIDE_M]
    )
    length = links["length_m"][link]
    return link, np.clip(offset, np.minimum(INSIDE_M, length / 2), np.maximum(length - INSIDE_M, length / 2))


def flat_crossings(lines: np.ndarray, line_section: np.ndarray, ends: Columns) -> Columns:
    """Diamonds that the track model draws with no node, two rows for each."""
    one, other = shapely.STRtree(lines).query(lines)
    one, other = one[one < other], other[one < other]
    crosses = shapely.crosses(lines[one], lines[other])
    one, other = one[crosses], other[crosses]
    meeting = shapely.intersection(lines[one], lines[other])
    point = shapely.get_point(shapely.shortest_line(meeting, lines[one]), 0)
    at_points = ends["junction"]
    nodes = shapely.points(ends["easting_m"][at_points], ends["northing_m"][at_points])
    crossing, node = shapely.STRtree(nodes).query(point, predicate="dwithin", distance=FLAT_M)
    section = line_section[ends["link"][at_points][node]]
    flat = np.intersect1d(*(crossing[section == line_section[side[crossing]]] for side in (one, other)))
    link, point = np.concatenate([one[flat], other[flat]]), np.tile(point[flat], 2)
    return {
        "link": link,
        "node": -1 - np.tile(flat, 2),
        "offset_m": shapely.line_locate_point(lines[link], point),
        "easting_m": shapely.get_x(point),
        "northing_m": shapely.get_y(point),
    }


def lay_out(work: Work) -> Layout:
    links = work.arrays("SELECT link_id, length_m, up_trains, down_trains, geometry FROM used_links")
    ends, lines = work.arrays("FROM used_link_ends"), shapely.from_wkb(links["geometry"])
    through = ends["carries_on"]
    line_section = components(len(lines), ends["link"][through], ends["main_link"][through])
    link, offset = line_checkpoints(links, ends, work.arrays("FROM signal_offsets"))

    crossings = flat_crossings(lines, line_section, ends)
    nodes = {name: np.concatenate([ends[name][ends["junction"]], crossings[name]]) for name in crossings}
    close = KDTree(np.column_stack([nodes["easting_m"], nodes["northing_m"]])).query_pairs(
        JUNCTION_M, output_type="ndarray"
    )
    junction = components(len(nodes["node"]), *close.T)
    return Layout(
        links,
        ends,
        lines,
        line_section,
        section=np.concatenate([line_section[link], line_section.max() + 1 + junction]),
        number=np.concatenate([np.arange(len(link)), len(link) + np.unique_inverse(nodes["node"])[1]]),
        link=np.concatenate([link, nodes["link"]]),
        offset=np.concatenate([offset, nodes["offset_m"]]),
    )
