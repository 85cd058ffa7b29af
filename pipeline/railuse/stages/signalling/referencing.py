"""Find things on the track, by link, by line and mileage, or by coordinates."""

import numpy as np
import pyarrow as pa
import shapely

from railuse.arrays import Columns, best_rows, rows_of
from railuse.engine.work import Work
from railuse.stages.network.locations import links_near

OFF_TRACK_M = 200.0
OWN_TRACK_M = 25.0  # surveyed coordinates are of the post, which may be nearer to the next track


def point_column(easting: np.ndarray, northing: np.ndarray) -> pa.Array:
    """WKB points, null where there are no coordinates."""
    points = shapely.points(easting.round(2), northing.round(2))
    return pa.array(shapely.to_wkb(np.where(np.isnan(easting), None, points)), pa.binary())


def by_coordinates(work: Work, reach_m: float) -> Columns:
    wanted = work.arrays("FROM to_locate WHERE isfinite(easting_m) AND isfinite(northing_m)")
    points = shapely.points(wanted["easting_m"], wanted["northing_m"])
    links = work.arrays(
        "SELECT link_id, track_id, geometry FROM track_links WHERE $wanted ORDER BY link_id",
        wanted=len(points) > 0,
    )
    lines = shapely.from_wkb(links["geometry"])
    row, link, _ = links_near(shapely.STRtree(lines), points, reach_m, OWN_TRACK_M)
    differs = (wanted[name][row] != links[name][link] for name in ("link_id", "track_id"))
    best = best_rows(row, *differs, shapely.distance(points[row], lines[link]), link)
    row, link = row[best], link[best]
    return rows_of(wanted, row) | {
        "link_id": links["link_id"][link],
        "offset_m": shapely.line_locate_point(lines[link], points[row]),
        "method": np.full(len(row), "coordinates", object),
    }


def by_mileage(work: Work) -> Columns:
    found = work.arrays("SELECT m.*, geometry FROM by_mileage AS m JOIN track_links USING (link_id)")
    points = shapely.line_interpolate_point(shapely.from_wkb(found.pop("geometry")), found["offset_m"])
    return found | {"easting_m": shapely.get_x(points), "northing_m": shapely.get_y(points)}


def locate(work: Work, rows: pa.Table, reach_m: float = OFF_TRACK_M) -> Columns:
    """The place on the track of each row that has one. Its coordinates come before its mileage."""
    with work.given(to_locate=rows):
        surveyed, measured = by_coordinates(work, reach_m), by_mileage(work)
    measured = rows_of(measured, ~np.isin(measured["ref"], surveyed["ref"]))
    return {name: np.append(measured[name], surveyed[name]) for name in measured}


def locate_pins(work: Work) -> None:
    work.bind(located_pins=locate(work, work.arrow("FROM pins"), reach_m=np.inf))
