"""Count trains between stations and junctions, whichever of the parallel tracks they take.

A leg is a train's run between two of its own timing points. A fast train's leg passes places where others
stop, so each distinct leg is cut at those, along the path of one train that runs it. The pieces are the
corridors.
"""

import numpy as np
import shapely
from scipy.spatial import KDTree

from railuse.arrays import Columns, rows_of
from railuse.engine.work import Work
from railuse.stages.network.search import Path
from railuse.stages.routing.shapes import centre_lines, path_shapes

SAME_STATION_M = 1500.0  # a large station has a TIPLOC for each group of platforms
THROAT_M = 300.0  # a junction or siding this near to another place is part of it
SIMPLIFY_M = 2.0


def end_places(work: Work) -> Columns:
    """Give each TIPLOC the place that it is part of: the first in rank of those that it is one with."""
    found = work.arrays("FROM corridor_ends")
    xy, place = np.column_stack([found["easting_m"], found["northing_m"]]), np.arange(len(found["tiploc"]))
    first, second = KDTree(xy).query_pairs(SAME_STATION_M, output_type="ndarray").T
    alike = (found["name"][first] == found["name"][second]) | (found["code"][first] == found["code"][second])
    in_throat = ~found["station"][second] & (np.hypot(*(xy[first] - xy[second]).T) < THROAT_M)
    np.minimum.at(place, second[alike | in_throat], first[alike | in_throat])
    place = place[place]
    return rows_of(found, place) | {
        "tiploc": found["tiploc"],
        "place": place,
        "place_tiploc": found["tiploc"][place],
    }


def corridor_shapes(work: Work) -> Columns:
    pieces = work.arrays("""
        SELECT owner, 2 * link + (direction < 0)::INTEGER AS arc, start_m, end_m, 0 AS part
        FROM corridor_pieces JOIN drawn_links USING (link_id) ORDER BY owner, seq""")
    owners, starts = np.unique(pieces.pop("owner"), return_index=True)
    if not len(owners):
        return {"owner": owners, "geometry": np.array([])}
    lines = centre_lines(work.arrays("SELECT geometry FROM drawn_links")["geometry"])
    by_owner = zip(*(np.split(column, starts[1:]) for column in pieces.values()), strict=True)
    paths = [Path(arc, start, end, part, np.empty(0)) for arc, start, end, part in by_owner]
    shapes = shapely.simplify(
        shapely.from_wkb(path_shapes(lines, paths)), SIMPLIFY_M, preserve_topology=False
    )
    return {"owner": owners, "geometry": shapely.to_wkb(shapes)}


def build(work: Work) -> None:
    work.bind(**work.records("FROM known_feeds")[0])
    work.bind(end_places=end_places(work))
    work.bind(corridor_shapes=corridor_shapes(work))
