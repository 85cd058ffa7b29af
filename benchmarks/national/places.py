"""Invent timing points and signals on the track."""

from itertools import product
from string import ascii_uppercase

import numpy as np
import polars as pl
import shapely
from scipy.spatial import KDTree

from national.track import Track
from railuse.arrays import ranges
from railuse.stages.network.track import points_at
from railuse.synthetic.text import digits

RUNNING_LINES = (1, 2, 4)  # main, slow and single, by the second digit of the track id
LOCATION_GAP_M = 1800
STATION_WIDTH_M = 30
MAJOR_SHARE = 0.4
SIGNAL_GAP_M = 890
SIGNALS_AN_AREA = 190
AREA_IDS = ["".join(pair) for pair in product(ascii_uppercase, "0123456789")]
PREFIXES = ["".join(pair) for pair in product(ascii_uppercase, repeat=2)]


def spread(lengths: np.ndarray, gap_m: float, rng: np.random.Generator) -> tuple[np.ndarray, np.ndarray]:
    """Points about `gap_m` apart along some lines: the line of each, and its share of the way along."""
    count = (lengths / gap_m + rng.random(len(lengths))).astype(int)
    line = np.repeat(np.arange(len(lengths)), count)
    return line, (ranges(np.zeros_like(count), count) + rng.uniform(0.4, 0.6, len(line))) / count[line]


def invent_locations(track: Track, rng: np.random.Generator) -> pl.DataFrame:
    running = track.lines[np.isin(track.graph.kind[::2], RUNNING_LINES)]
    lengths = shapely.length(running)
    line, share = spread(lengths, LOCATION_GAP_M / 4, rng)
    points = rng.permutation(points_at(running[line], share * lengths[line]))
    free = np.ones(len(points), bool)
    for n, crowded in enumerate(KDTree(points).query_ball_point(points, LOCATION_GAP_M)):
        if free[n]:
            free[crowded], free[n] = False, True
    number = pl.int_range(pl.len())
    return (
        pl.DataFrame(points[free], ["easting", "northing"], orient="row")
        .sort("northing", "easting", descending=True)
        .with_columns(
            tiploc="TP" + digits(number, 5),
            stanox=digits(1000 + number * (88_000 // pl.len()), 5),
            crs=pl.lit(None, pl.String),
            name="Place " + digits(number, 5),
            major=rng.random(free.sum()) < MAJOR_SHARE,
        )
    )


def location_spots(track: Track, locations: pl.DataFrame) -> pl.DataFrame:
    """location, arc, at_m: where each arc passes a location."""
    points = shapely.points(locations.select("easting", "northing").to_numpy())
    location, link = shapely.STRtree(track.lines).query(points, "dwithin", STATION_WIDTH_M)
    at_m, length = (
        shapely.line_locate_point(track.lines[link], points[location]),
        track.graph.length[2 * link],
    )
    abreast = (at_m > 0) & (at_m < length)
    along = pl.DataFrame({"location": location, "arc": 2 * link, "at_m": at_m}).filter(abreast)
    against = along.with_columns(pl.col("arc") + 1, at_m=(length - at_m)[abreast])
    spots = pl.concat([along, against]).sort("location", "arc")
    return spots.filter(~track.wrong_way[spots["arc"]])


def invent_signals(track: Track, used_arcs: np.ndarray, rng: np.random.Generator) -> pl.DataFrame:
    """The signals of a geography, with the `arc` that each faces and `at_m` along it."""
    links = track.links[used_arcs // 2]
    has_mileage = (links["start_yards"] != links["end_yards"]) & links["track_id"].is_not_null()
    arcs = used_arcs[has_mileage.to_numpy() & ~track.wrong_way[used_arcs]]
    line, share = spread(track.graph.length[arcs], SIGNAL_GAP_M, rng)
    arc, length = arcs[line], track.graph.length[arcs[line]]
    drawn = np.where(arc % 2, 1 - share, share)
    points = points_at(track.lines[arc // 2], drawn * length)
    areas = min(max(2, len(arc) // SIGNALS_AN_AREA), len(AREA_IDS))
    area = KDTree(rng.choice(points, areas, replace=False)).query(points)[1]
    start, end = pl.col("start_yards"), pl.col("end_yards")
    signals = track.links[arc // 2].select(
        "link_id",
        "elr",
        "track_id",
        yards=(start + (end - start) * drawn).round().cast(pl.Int64),
        area_id=np.array(AREA_IDS)[area],
        prefix=rng.permutation(PREFIXES)[area],
        easting=points[:, 0],
        northing=points[:, 1],
        arc=arc,
        at_m=share * length,
    )
    ordered = signals.sort("area_id", "elr", "yards", "arc", "at_m")
    return ordered.with_columns(number=pl.int_range(1, pl.len() + 1).over("area_id"))
