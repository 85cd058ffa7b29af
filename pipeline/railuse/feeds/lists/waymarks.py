"""Give mileage to track links that have none, from the mileage posts along their line."""

import numpy as np
import pyarrow as pa
import shapely

from railuse.feeds.files.staging import with_columns
from railuse.feeds.lists.mileage import YARDS_PER_MILE

MAX_SPACING_YARDS = 2 * YARDS_PER_MILE  # posts further apart do not show where the line runs
MAX_M_PER_YARD = 1.5  # posts much further apart on the ground than their mileages say are misplaced
MAX_OFFSET_M = 300  # of a link's end from the straight line between two posts


def with_mileage(links: pa.Table, waymarks: pa.Table) -> pa.Table:
    """Each end of a link takes its mileage from the nearest stretch between neighbouring posts of its ELR."""
    waymarks = waymarks.sort_by([(name, "ascending") for name in waymarks.column_names])
    mark_elrs, mark_yards = waymarks["elr"].to_numpy(), waymarks["mileage_yards"].to_numpy()
    posts = np.column_stack([waymarks["easting_m"].to_numpy(), waymarks["northing_m"].to_numpy()])
    spacing, apart = np.diff(mark_yards), np.hypot(*np.diff(posts, axis=0).T)
    joined = (
        (mark_elrs[1:] == mark_elrs[:-1])
        & (spacing <= MAX_SPACING_YARDS)
        & (apart > 0)
        & (apart < MAX_M_PER_YARD * spacing)
    )
    first = np.flatnonzero(joined)
    stretches = shapely.linestrings(np.stack([posts[first], posts[first + 1]], axis=1))
    tree = shapely.STRtree(stretches)
    lines, elrs = shapely.from_wkb(links["geometry"].to_numpy()), links["elr"].to_numpy()
    unknown = np.flatnonzero(
        links["start_yards"].is_null().to_numpy() & links["end_yards"].is_null().to_numpy()
    )
    for name, vertex in (("start_yards", 0), ("end_yards", -1)):
        ends = shapely.get_point(lines[unknown], vertex)
        end, stretch = tree.query(ends, "dwithin", MAX_OFFSET_M)
        same_line = elrs[unknown[end]] == mark_elrs[first[stretch]]
        end, stretch = end[same_line], stretch[same_line]
        order = np.lexsort((stretch, shapely.distance(ends[end], stretches[stretch]), end))
        nearest = order[np.unique(end[order], return_index=True)[1]]
        end, post = end[nearest], first[stretch[nearest]]
        run, along = posts[post + 1] - posts[post], shapely.get_coordinates(ends[end]) - posts[post]
        yards = links[name].to_numpy().astype(float)
        yards[unknown[end]] = mark_yards[post] + spacing[post] * (run * along).sum(axis=1) / apart[post] ** 2
        links = with_columns(links, **{name: pa.array(yards.round(), from_pandas=True)})
    return links
