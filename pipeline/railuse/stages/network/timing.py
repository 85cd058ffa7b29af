"""When a train is at each distance along its path, from the points at which its time is known."""

from dataclasses import dataclass

import numpy as np

from railuse.arrays import SPACING_M, last_marked, next_marked, pick
from railuse.stages.network.itinerary import Itinerary

SPACING_S = 1e6
STANDING_M = 0.02  # a stop is a step in time over this distance
UNTIMED_M_S = 15.0  # assumed before the first timed point and after the last


@dataclass(frozen=True)
class Timeline:
    along: np.ndarray
    seconds: np.ndarray

    def time_at(self, journey: np.ndarray, distance_m: np.ndarray, *, leaving: bool = False) -> np.ndarray:
        along = journey * SPACING_M + distance_m + (STANDING_M if leaving else -STANDING_M)
        return np.interp(along, self.along, self.seconds).round()


def never_earlier(seconds: np.ndarray, journey: np.ndarray) -> np.ndarray:
    return np.fmax.accumulate(seconds + journey * SPACING_S) - journey * SPACING_S


def timeline(points: Itinerary, point_m: np.ndarray) -> Timeline:
    timed = ~np.isnan(points.arrival)
    # A journey none of whose timed points is on its path still has to happen at some time.
    placed = np.bincount(points.journey, timed & ~np.isnan(point_m)) > 0
    point_m = np.where(placed[points.journey], point_m, 0.0)
    rows = np.flatnonzero(timed & ~np.isnan(point_m))
    along = (points.journey[rows] * SPACING_M + point_m[rows])[:, None] + [-STANDING_M / 2, STANDING_M / 2]
    order = np.argsort(along.ravel(), kind="stable")
    seconds = np.column_stack([points.arrival[rows], points.departure[rows]]).ravel()[order].round()
    along, rows = along.ravel()[order], np.repeat(rows, 2)[order]
    journey, firm = points.journey[rows], points.firm[rows]

    early, late = pick(seconds, last_marked(firm, journey)), pick(seconds, next_marked(firm, journey))
    kept = firm | ~((seconds < early) | (seconds > late))
    along, journey = along[kept], journey[kept]
    seconds = never_earlier(seconds[kept], journey)

    first = np.flatnonzero(np.diff(journey, prepend=-1))
    last = np.append(first[1:], len(journey)) - 1
    reach_m = np.repeat([SPACING_M / 4, -SPACING_M / 4], len(first))
    at, end = np.append(last + 1, first), np.append(last, first)
    return Timeline(
        np.insert(along, at, along[end] + reach_m),
        np.insert(seconds, at, seconds[end] + reach_m / UNTIMED_M_S),
    )
