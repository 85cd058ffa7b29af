"""The geometry of paths, cut from the centre lines of their links."""

from collections.abc import Sequence
from dataclasses import dataclass
from hashlib import sha256

import numpy as np
import shapely

from railuse.arrays import ranges
from railuse.stages.network.search import Path

SAME_POINT_M = 0.005
GRID_PER_M = 64  # vertices are rounded to a step that is exact in binary, and so compresses well


@dataclass(frozen=True)
class CentreLines:
    """Every link's vertices end to end, measured along one axis with a metre between links."""

    xy: np.ndarray
    measure: np.ndarray
    start: np.ndarray  # by link: the measure of its first vertex
    end: np.ndarray


def shape_key(path: Path) -> bytes:
    """A digest, since the bytes themselves would double the memory that a day's paths take."""
    return sha256(
        b"".join(column.tobytes() for column in (path.arc, path.start, path.end, path.part))
    ).digest()


def centre_lines(wkb: np.ndarray) -> CentreLines:
    xy, link = shapely.get_coordinates(shapely.from_wkb(wkb), return_index=True)
    begins = np.diff(link, prepend=-1) != 0
    measure = np.cumsum(np.where(begins, 1.0, np.hypot(*np.diff(xy, axis=0, prepend=xy[:1]).T)))
    return CentreLines(xy, measure, measure[begins], measure[np.roll(begins, -1)])


def path_shapes(lines: CentreLines, paths: Sequence[Path]) -> np.ndarray:
    """The WKB of each path. None may be empty."""
    arc, start, end, part = (np.concatenate([path[column] for path in paths]) for column in range(4))
    path = np.repeat(np.arange(len(paths)), [len(each.arc) for each in paths])
    link, against = arc // 2, arc % 2 == 1
    entry, leave = (np.where(against, lines.end[link] - at, lines.start[link] + at) for at in (start, end))
    low = np.searchsorted(lines.measure, np.minimum(entry, leave) + SAME_POINT_M)
    high = np.maximum(np.searchsorted(lines.measure, np.maximum(entry, leave) - SAME_POINT_M), low)

    # A stretch gives its entry point and inner vertices. Only the last of a piece adds its exit point.
    begins = (np.diff(path, prepend=-1) != 0) | (np.diff(part, prepend=-1) != 0)
    ends = np.roll(begins, -1)
    count = high - low + 1 + ends
    stretch, n = np.repeat(np.arange(len(arc)), count), ranges(np.zeros_like(count), count)
    xy = lines.xy[np.where(against[stretch], high[stretch] - n, low[stretch] + n - 1) % len(lines.xy)]
    last = np.cumsum(count) - 1
    for axis in range(2):
        xy[last - count + 1, axis] = np.interp(entry, lines.measure, lines.xy[:, axis])
        xy[last[ends], axis] = np.interp(leave[ends], lines.measure, lines.xy[:, axis])

    pieces = shapely.linestrings(
        np.round(xy * GRID_PER_M) / GRID_PER_M, indices=(np.cumsum(begins) - 1)[stretch]
    )
    shapes = pieces[np.searchsorted(path[begins], np.arange(len(paths)))]
    for broken in np.flatnonzero(np.bincount(path[begins]) > 1):
        shapes[broken] = shapely.multilinestrings(pieces[path[begins] == broken])
    return shapely.to_wkb(shapes)
