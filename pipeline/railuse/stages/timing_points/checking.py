"""List the day's timing points that have no usable position, and re-place those that its times disprove."""

from dataclasses import dataclass

import numpy as np
import shapely
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from railuse.arrays import Columns, ranges, rows_of
from railuse.engine.work import Work
from railuse.stages.network.locations import find_tracks, some_of

STEP_M = 50.0  # between the positions that are tried
DETOUR_WEIGHT = 20.0  # so that a point stays on the line between its neighbours, and not up a branch off it
PROBLEMS = {
    "unlocated": "have no coordinates, so paths leave them out and may be short",
    "off_track": "lie far from any track, so paths leave them out and may be short",
    "misplaced": "have coordinates that their running times rule out, and were re-placed",
}


@dataclass(frozen=True)
class Fit:
    misfit: float  # as a share of the distances
    link: int
    offset_m: float


def node_graph(links: Columns) -> csr_array:
    shortest_first = np.argsort(links["length_m"], kind="stable")
    ends = np.column_stack([links["start_node"], links["end_node"]])[shortest_first].astype(np.int32)
    ends, first = np.unique(ends, axis=0, return_index=True)
    graph = csr_array((links["length_m"][shortest_first][first], tuple(ends.T)), shape=(ends.max() + 1,) * 2)
    return graph.maximum(graph.T)


def best_fit(links: Columns, graph: csr_array, anchors: Columns) -> Fit | None:
    """The place within reach of every neighbour whose distances from them are most like the running times."""
    start, end, length = links["start_node"], links["end_node"], links["length_m"]
    _, first, neighbour = np.unique(anchors["other"], return_index=True, return_inverse=True)
    if len(first) < 2:
        return None
    to_node = np.full((len(first), graph.shape[0]), np.inf)
    reach, seconds = anchors["reach_m"][first, None], anchors["running_s"][first, None] + 1
    for n, own, at in zip(neighbour, anchors["link"], anchors["offset_m"], strict=True):
        from_ends = dijkstra(graph, indices=[start[own], end[own]], limit=reach[n, 0])
        to_node[n] = np.minimum(to_node[n], np.minimum(from_ends[0] + at, from_ends[1] + length[own] - at))

    near = np.flatnonzero((np.minimum(to_node[:, start], to_node[:, end]) <= reach).all(axis=0))
    near = np.union1d(near, anchors["link"])
    count = (length[near] // STEP_M).astype(np.int64) + 1
    link, offset = np.repeat(near, count), STEP_M * ranges(np.zeros_like(count), count)
    metres = np.minimum(to_node[:, start[link]] + offset, to_node[:, end[link]] + length[link] - offset)
    for n, own, at in zip(neighbour, anchors["link"], anchors["offset_m"], strict=True):
        metres[n, link == own] = np.minimum(metres[n, link == own], abs(offset[link == own] - at))

    possible = np.flatnonzero((metres <= reach).all(axis=0))
    if not len(possible):
        return None
    total = metres[:, possible].sum(axis=0)
    misfit = abs(metres[:, possible] - seconds * total / seconds.sum()).sum(axis=0)
    through = anchors["through_trains"][first]
    journey_m = through @ metres[:, possible] / max(through.sum(), 1)
    best = np.argmin(misfit + DETOUR_WEIGHT * journey_m)
    return Fit(misfit[best] / (total[best] + 1), link[possible[best]], offset[possible[best]])


def re_place(work: Work) -> dict[str, shapely.Point]:
    """Either end of a leg that is too fast may be the wrong one. It is the one whose new place fits best."""
    suspects = work.arrays("FROM suspect_points")
    if not len(suspects["tiploc"]):
        return {}
    links = work.arrays("SELECT start_node, end_node, length_m, geometry FROM track_links ORDER BY link_id")
    anchors = {code: rows_of(suspects, suspects["tiploc"] == code) for code in np.unique(suspects["tiploc"])}
    graph = node_graph(links)
    fits = {code: fit for code in anchors if (fit := best_fit(links, graph, anchors[code]))}
    moved: dict[str, shapely.Point] = {}
    for code in sorted(fits, key=lambda code: fits[code].misfit):
        if set(anchors[code]["other"][anchors[code]["too_fast"]]) - set(moved):
            line = shapely.from_wkb(links["geometry"][fits[code].link])
            moved[code] = shapely.set_precision(line.interpolate(fits[code].offset_m), 1)
    return moved


def tell(work: Work) -> None:
    if not work.value("SELECT count(*) FROM location_tracks"):
        return  # nothing is placed, and the network's stages have said why
    for problem, text in PROBLEMS.items():
        codes = work.column(
            "SELECT tiploc FROM doubtful_locations WHERE problem = $problem "
            "ORDER BY ending_trains DESC, trains DESC, tiploc",
            problem=problem,
        ).to_pylist()
        if codes:
            work.counts[f"timing points {problem.replace('_', ' the ')}"] = len(codes)
            work.notes.append(
                f"Timing points that {text}: {some_of(codes)}. "
                "See doubtful_locations; a location override mends one."
            )


def build(work: Work) -> None:
    moved = re_place(work)
    tiploc, points = np.array(list(moved), object), np.array(list(moved.values()), object)
    work.bind(
        misplaced_points={
            "tiploc": tiploc,
            "easting_m": shapely.get_x(points),
            "northing_m": shapely.get_y(points),
            "geometry": shapely.to_wkb(points),
        }
    )
    find_tracks(work, tiploc, points)
    tell(work)
