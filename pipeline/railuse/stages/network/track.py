"""Join the links of the track model at their ends, and work out which way each is normally run."""

import numpy as np
import shapely
from scipy.spatial import KDTree

from railuse.arrays import Columns, components
from railuse.engine.work import Work
from railuse.engine.workspace import Workspace

JOINT_M = 0.25  # ends this close are one joint; parallel tracks are over 3 m apart
BEARING_M = 10.0
NEIGHBOUR_M = 30.0
RUNNING_LINES = (11, 12, 21, 22, 31, 32)  # up, down and reversible; fast and slow


def join_ends(ends: np.ndarray) -> np.ndarray:
    """A node number for each point."""
    pairs = KDTree(ends).query_pairs(JOINT_M, output_type="ndarray")
    return components(len(ends), *pairs.T)


def points_at(lines: np.ndarray, offset: np.ndarray | float) -> np.ndarray:
    return shapely.get_coordinates(shapely.line_interpolate_point(lines, offset))


def bearings(origin: np.ndarray, toward: np.ndarray) -> np.ndarray:
    east, north = (toward - origin).T
    return (np.degrees(np.arctan2(east, north)) % 360).round(1)


def neighbours(lines: np.ndarray, elr: np.ndarray, track: np.ndarray) -> Columns:
    """Pairs of fast or slow links of one line, and where the second lies from the middle of the first."""
    running = np.flatnonzero(np.isin(track, RUNNING_LINES))
    half = shapely.length(lines[running]) / 2
    middle = points_at(lines[running], half)
    heading = np.radians(bearings(middle, points_at(lines[running], half + 1)))
    points = shapely.points(middle)
    own, near = shapely.STRtree(lines[running]).query(points, predicate="dwithin", distance=NEIGHBOUR_M)
    same_line = (elr[running[own]] == elr[running[near]]) & (own != near)
    own, near = own[same_line], near[same_line]
    nearest = shapely.get_coordinates(shapely.shortest_line(points[own], lines[running[near]]))[1::2]
    east, north = (nearest - middle[own]).T
    at = shapely.line_locate_point(lines[running[near]], points[own])
    behind, ahead = (points_at(lines[running[near]], np.maximum(at + step, 0)) for step in (-1, 1))
    return {
        "link": running[own],
        "other": running[near],
        "right_m": east * np.cos(heading[own]) - north * np.sin(heading[own]),
        "ahead_m": east * np.sin(heading[own]) + north * np.cos(heading[own]),
        "alignment": np.cos(np.radians(bearings(behind, ahead)) - heading[own]),
    }


def side_of_partner(pairs: Columns, track: np.ndarray) -> np.ndarray:
    """For an up or down link: 1 if the opposite line lies to the right of its geometry, -1 if left."""
    own, other = track[pairs["link"]], track[pairs["other"]]
    partners = (np.abs(own - other) == 10) & (np.maximum(own, other) < 30)
    return np.sign(np.bincount(pairs["link"], np.sign(pairs["right_m"]) * partners, len(track)))


def measure_links(work: Workspace) -> np.ndarray:
    """Supply what the queries need to know of the geometry, and give the links' lengths."""
    model = work.arrays("""
        SELECT link_id, geometry, coalesce(elr, '') AS elr,
            coalesce(try_cast(track_id[:2] AS INT), 0) AS track
        FROM track_model ORDER BY link_id""")
    lines = shapely.from_wkb(model["geometry"])
    length = shapely.length(lines)
    start, end = points_at(lines, 0), points_at(lines, length)
    nodes = join_ends(np.concatenate([start, end]))
    pairs = neighbours(lines, model["elr"], model["track"])
    work.bind(
        running_line_pairs=pairs | {side: model["link_id"][pairs[side]] for side in ("link", "other")},
        link_shapes={
            "link_id": model["link_id"],
            "start_node": nodes[: len(lines)],
            "end_node": nodes[len(lines) :],
            "start_bearing_deg": bearings(start, points_at(lines, BEARING_M)),
            "end_bearing_deg": bearings(end, points_at(lines, -BEARING_M)),
            "start_easting_m": start[:, 0],
            "start_northing_m": start[:, 1],
            "end_easting_m": end[:, 0],
            "end_northing_m": end[:, 1],
            "partner_side": side_of_partner(pairs, model["track"]),
            "length_m": length,
        },
    )
    return length


def build(work: Work) -> None:
    length = measure_links(work)
    if not len(length):
        work.notes.append("No track model: nothing can be placed or routed.")
    work.counts["links set aside for having no length"] = int((length == 0).sum())
