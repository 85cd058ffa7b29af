"""Route journeys over the track, each distinct one once, and find their points along the result."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from itertools import chain, pairwise

import numpy as np
from numba import njit

from railuse.arrays import Columns, firsts, ranges
from railuse.stages.network.atlas import Atlas
from railuse.stages.network.graph import Graph
from railuse.stages.network.itinerary import Itinerary, guides, weigh, windows
from railuse.stages.network.search import Path, Places, Waypoints, find_path, new_scratch
from railuse.stages.network.timing import SPACING_M

ORDER_SLACK_M = 2500.0  # a timing point is ordered among signals by time, which can be a block or two out
BATCH_PATHS = 250  # for one thread


@dataclass
class PathBook:
    """The distinct paths found so far, by what was asked for."""

    atlas: Atlas
    map: Callable[..., Iterator[list[Path]]] = map  # a stage's own shares the searches among its threads
    paths: list[Path] = field(default_factory=list)
    numbers: dict[tuple[bytes, bytes], int] = field(default_factory=dict)


@dataclass(frozen=True)
class Routed:
    path: np.ndarray  # by journey: its number in the book
    point_m: np.ndarray  # by point: the distance along its path, NaN if the path does not pass it
    # By stretch of arc, in running order:
    journey: np.ndarray
    arc: np.ndarray
    start: np.ndarray
    length: np.ndarray
    distance: np.ndarray


def find_paths(
    book: PathBook, points: Itinerary, journeys: int, avoided: Columns
) -> tuple[np.ndarray, np.ndarray]:
    """Each journey's path number, and each point's distance along it. Every journey must have a point."""
    atlas, waypoints = book.atlas, weigh(book.atlas, points)
    reverse_cost = np.fmin(waypoints.reverse_cost, 1e6)
    asked = [points.place, reverse_cost, points.line, waypoints.platform, points.passed, points.resumes]
    request = np.column_stack(asked).astype(np.int32)
    path, new = np.zeros(journeys, np.int64), []
    first_avoided = firsts(avoided["journey"], journeys).tolist()
    for journey, (start, end) in enumerate(pairwise(firsts(points.journey, journeys).tolist())):
        links = avoided["link"][first_avoided[journey] : first_avoided[journey + 1]]
        if (key := (request[start:end].tobytes(), links.tobytes())) not in book.numbers:
            book.numbers[key] = len(book.numbers)
            new.append((slice(start, end), links))
        path[journey] = book.numbers[key]

    def search(first: int) -> list[Path]:
        scratch, found = new_scratch(atlas.graph), []
        for rows, links in new[first : first + BATCH_PATHS]:
            own = Waypoints(*(column[rows] for column in waypoints))
            scratch.avoided[links] = True
            found.append(find_path(atlas.graph, atlas.places, atlas.routes, own, scratch))
            scratch.avoided[links] = False
        return found

    book.paths += chain.from_iterable(book.map(search, range(0, len(new), BATCH_PATHS)))
    return path, np.concatenate([book.paths[number].waypoint_m for number in path])


@njit(cache=True, nogil=True)
def locate(
    places: Places,
    place: np.ndarray,
    earliest: np.ndarray,
    latest: np.ndarray,
    first: np.ndarray,
    last: np.ndarray,
    arc: np.ndarray,
    start: np.ndarray,
    length: np.ndarray,
    distance: np.ndarray,
) -> np.ndarray:
    """Where stretches first[n] : last[n] pass place[n], as near as may be to earliest[n] .. latest[n]."""
    found = np.zeros(len(place))
    for n in range(len(place)):
        best, found[n] = ORDER_SLACK_M, np.nan
        for i in range(first[n], last[n]):
            if distance[i] > latest[n] + ORDER_SLACK_M:
                break
            if distance[i] + length[i] < earliest[n] - ORDER_SLACK_M:
                continue
            for spot in range(places.first[place[n]], places.first[place[n] + 1]):
                if places.arc[spot] == arc[i]:
                    wanted = places.offset[spot] - start[i]
                    along = min(max(wanted, 0.0), length[i])
                    outside = max(earliest[n] - distance[i] - along, distance[i] + along - latest[n], 0.0)
                    cost = places.cost[spot] + abs(wanted - along) + outside
                    if cost < best:
                        best, found[n] = cost, distance[i] + along
    return found


def route_journeys(book: PathBook, points: Itinerary, avoided: Columns) -> Routed:
    """`avoided` has each `link` that a `journey` keeps off if it can, in order of both."""
    journeys = int(points.journey[-1]) + 1
    steering = guides(book.atlas, points)
    point_m = np.full(len(steering), np.nan)
    path, point_m[steering] = find_paths(book, points[steering], journeys, avoided)

    distinct, which = np.unique(path, return_inverse=True)
    paths = [book.paths[number] for number in distinct]
    sizes = np.array([len(each.arc) for each in paths])
    rows = ranges((np.cumsum(sizes) - sizes)[which], sizes[which])
    lengths = [each.end - each.start for each in paths]
    journey = np.repeat(np.arange(journeys), sizes[which])
    arc = np.concatenate([each.arc for each in paths])[rows]
    start = np.concatenate([each.start for each in paths])[rows]
    length = np.concatenate(lengths)[rows]
    distance = np.concatenate([np.cumsum(each) - each for each in lengths])[rows]

    loose = np.isnan(point_m) & (points.call_seq > 0)
    earliest, latest = windows(points.journey, point_m)
    first = firsts(journey, journeys)
    own = points.journey[loose]
    wanted = points.place[loose], earliest[loose], latest[loose], first[own], first[own + 1]
    point_m[loose] = locate(book.atlas.places, *wanted, arc, start, length, distance)
    return Routed(path, point_m, journey, arc, start, length, distance)


def on_booked_line(graph: Graph, points: Itinerary, routed: Routed) -> np.ndarray:
    """Which stretches are on the line that the timetable names for their leg."""
    rows = np.flatnonzero((points.call_seq > 0) & ~np.isnan(routed.point_m))
    marks = np.maximum.accumulate(points.journey[rows] * SPACING_M + routed.point_m[rows])
    ahead = np.searchsorted(marks, routed.journey * SPACING_M + routed.distance + routed.length / 2)
    own = np.append(points.journey[rows], -1)[ahead] == routed.journey
    return own & graph.is_line(routed.arc, np.append(points.line[rows], 0)[ahead])
