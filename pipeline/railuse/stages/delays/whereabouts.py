"""Find where on the track each incident happened."""

import numpy as np
import shapely

from railuse.arrays import Columns, best_rows
from railuse.engine.work import Work
from railuse.stages.naming.between import STEP_M, gazetteer


def midway_points(work: Work) -> Columns:
    links = work.arrays("FROM midway_links")
    lines = shapely.from_wkb(links["geometry"])
    points = shapely.line_interpolate_point(lines, links["share"].clip(0, 1), normalized=True)
    return {"loss": links["loss"], "geometry": shapely.to_wkb(points)}


def points_on_track(work: Work) -> Columns:
    """On the nearest link that its first train ran over, with the places behind and ahead of that train."""
    links = work.arrays("FROM incident_links")
    points, lines = shapely.from_wkb(links["point"]), shapely.from_wkb(links["geometry"])
    nearest = best_rows(links["incident_id"], shapely.distance(points, lines))
    points, lines = points[nearest], lines[nearest]
    offset = shapely.line_locate_point(lines, points)
    step = STEP_M * links["direction"][nearest]
    before, after = (shapely.line_interpolate_point(lines, np.maximum(offset + m, 0)) for m in (-step, step))
    places = gazetteer(work)
    behind, ahead = places.behind_and_ahead(before, after)
    return {
        "owner": links["incident_id"][nearest],
        "link_id": links["link_id"][nearest],
        "from_m": offset,
        "to_m": offset,
        "behind": behind,
        "ahead": ahead,
        "within": places.place_at(points),
    }
