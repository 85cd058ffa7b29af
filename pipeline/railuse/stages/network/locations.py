"""Give each TIPLOC a point, and find the tracks that pass it."""

import numpy as np
import pyarrow as pa
import shapely

from railuse.arrays import rows_of
from railuse.engine.work import Work
from railuse.stages.network.tables import LOCATIONS

OFF_NETWORK_M = 3000.0
SPREAD_M = 700.0  # a listed point is often on a neighbouring line, or at the far end of a junction
NAMED = 8  # in a note; a table has them all


def some_of(tiplocs: list[str]) -> str:
    return ", ".join(tiplocs[:NAMED]) + f" and {len(tiplocs) - NAMED} more" * (len(tiplocs) > NAMED)


def links_near(
    tree: shapely.STRtree, points: np.ndarray, reach_m: float, spread_m: float
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """For each point in reach of the track, the links up to `spread_m` further away than its nearest.

    Gives each pair's point and link, and the distance of that point's nearest link.
    """
    (near, _), gap = tree.query_nearest(points, reach_m, return_distance=True, all_matches=False)
    which, link = tree.query(points[near], predicate="dwithin", distance=gap + spread_m)
    return near[which], link, gap[which]


def place_pins(work: Work) -> None:
    pins = work.arrays("FROM location_pins")
    on_link = shapely.line_interpolate_point(
        shapely.from_wkb(pins["geometry"]), pins["fraction"], normalized=True
    )
    easting = np.where(np.isnan(pins["easting_m"]), shapely.get_x(on_link), pins["easting_m"])
    northing = np.where(np.isnan(pins["northing_m"]), shapely.get_y(on_link), pins["northing_m"])
    found = ~np.isnan(easting)
    work.notes += [
        f"The override for location {code} names no known track." for code in pins["tiploc"][~found]
    ]
    work.bind(pinned_locations=rows_of(pins | {"easting_m": easting, "northing_m": northing}, found))


def find_tracks(work: Work, tiploc: np.ndarray, points: np.ndarray) -> None:
    """Supply what the query `closest_tracks` needs."""
    links = work.arrays("SELECT link_id, geometry FROM track_links WHERE $wanted", wanted=len(points) > 0)
    lines = shapely.from_wkb(links["geometry"])
    place, link, _ = links_near(shapely.STRtree(lines), points, OFF_NETWORK_M, SPREAD_M)
    work.bind(
        nearby_links={
            "tiploc": tiploc[place],
            "link_id": links["link_id"][link],
            "offset_m": shapely.line_locate_point(lines[link], points[place]),
            "distance_m": shapely.distance(lines[link], points[place]),
        }
    )


def build(work: Work) -> None:
    place_pins(work)
    table = work.arrow("FROM location_places")
    easting, northing = table["easting_m"].to_numpy(), table["northing_m"].to_numpy()
    points = shapely.points(easting, northing)
    points[np.isnan(easting)] = None
    if np.isnan(easting).all():
        work.notes.append("No location coordinates: timing points cannot guide any path.")
    work.write(LOCATIONS, table.append_column("geometry", pa.array(shapely.to_wkb(points), pa.binary())))
    find_tracks(work, table["tiploc"].to_numpy(), points)
