"""Say between which stations or junctions a piece of track lies, by the day's corridors."""

from dataclasses import dataclass

import numpy as np
import shapely

from railuse.engine.work import Work
from railuse.stages.network.locations import links_near

INSET_M = 150.0  # sections end at junctions, where the corridors of all the branches meet
STEP_M = 20.0
AT_M = 400.0  # the reach of a station's platforms and points
ALONGSIDE_M = 25.0
OFF_CORRIDOR_M = 500.0  # track this far from any corridor belongs to none


@dataclass(frozen=True)
class Gazetteer:
    """The corridors, with the busiest first."""

    lines: np.ndarray
    from_name: np.ndarray
    to_name: np.ndarray

    def place_at(self, points: np.ndarray) -> np.ndarray:
        """The name of the corridor's end that each point is at, or None."""
        ends = np.concatenate([shapely.get_point(self.lines, n) for n in (0, -1)])
        return np.concatenate([self.from_name, self.to_name, [None]])[nearest(ends, points, AT_M, 0.01)]

    def behind_and_ahead(self, points: np.ndarray, onward: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The places either side of each point, for a train that goes from it to the `onward` one."""
        corridor = nearest(self.lines, points, OFF_CORRIDOR_M, ALONGSIDE_M)
        line = np.append(self.lines, [None])[corridor]
        against = shapely.line_locate_point(line, onward) < shapely.line_locate_point(line, points)
        start, end = (np.append(names, [None])[corridor] for names in (self.from_name, self.to_name))
        return np.where(against, end, start), np.where(against, start, end)

    def ends_of(self, lines: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """From and to, for lines drawn in the direction of travel. They are the same for one in a station."""
        length = shapely.length(lines)
        inset = np.minimum(INSET_M, length / 3)

        def either_side(at_m: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
            return self.behind_and_ahead(
                *(shapely.line_interpolate_point(lines, at_m + m) for m in (0, STEP_M))
            )

        start, end = either_side(inset)[0], either_side(length - inset)[1]
        first, last = (self.place_at(shapely.get_point(lines, n)) for n in (0, -1))
        within = first.astype(bool) & (first == last)
        return np.where(within, first, start), np.where(within, first, end)


def nearest(shapes: np.ndarray, points: np.ndarray, reach_m: float, slack_m: float) -> np.ndarray:
    """For each point, the index of the first of the shapes that are about as near as any, or -1."""
    found = np.full(len(points), len(shapes))
    point, shape, _ = links_near(shapely.STRtree(shapes), points, reach_m, slack_m)
    np.minimum.at(found, point, shape)
    return np.where(found < len(shapes), found, -1)


def gazetteer(work: Work) -> Gazetteer:
    rows = work.arrays("SELECT geometry, from_name, to_name FROM corridors ORDER BY trains DESC, corridor_id")
    return Gazetteer(shapely.from_wkb(rows["geometry"]), rows["from_name"], rows["to_name"])
