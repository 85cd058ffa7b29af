"""Read OpenStreetMap's railway ways from a layer of lines."""

import numpy as np
import polars as pl
import pyarrow as pa
import shapely

from railuse.feeds.files.staging import MemberSink
from railuse.feeds.speed_tables import OSM_WAYS

KMH_PER_MPH = 1.609344
FASTEST_MPH = 250
SPEED_TAGS = ("maxspeed", "maxspeed:forward", "maxspeed:backward")
RAILWAY_TAGS = {"railway", "electrified", "usage", "gauge"}  # a layer of roads has `maxspeed` too
PACKED_TAGS = "other_tags"  # where GDAL puts the tags that have no column


def is_osm(headings: list[str]) -> bool:
    names = {heading.lower() for heading in headings}
    if PACKED_TAGS in names:
        return "osm_id" in names
    return "maxspeed" in names and bool(names & RAILWAY_TAGS)


def tag(rows: pa.Table, name: str) -> pl.Series:
    columns = {heading.lower(): index for index, heading in enumerate(rows.column_names)}
    if name in columns:
        return pl.Series(name, rows[columns[name]]).cast(pl.String).replace("", None)
    if PACKED_TAGS in columns:
        return tag(rows, PACKED_TAGS).str.extract(f'"{name}"=>"([^"]*)"').alias(name)
    return pl.repeat(None, len(rows), dtype=pl.String, eager=True).alias(name)


def speed_mph(name: str) -> pl.Expr:
    """A bare number is in km/h. Of a differential such as `45 mph; 75 mph`, the higher."""
    number = pl.col(name).str.extract_all(r"\d+(\.\d+)?").cast(pl.List(pl.Float64)).list.max()
    mph = pl.when(pl.col(name).str.contains("(?i)mph")).then(number).otherwise(number / KMH_PER_MPH)
    return pl.when(mph.is_between(1, FASTEST_MPH)).then(mph.round(1))


def are_lines(shapes: np.ndarray) -> np.ndarray:
    with np.errstate(invalid="ignore"):
        finite = np.isfinite(shapely.length(shapes))
    return (shapely.get_dimensions(shapes) == 1) & finite & ~shapely.is_empty(shapes)


def store_ways(rows: pa.Table, shapes: np.ndarray, sink: MemberSink) -> None:
    """Ways with no speed are kept, so that a siding is not given the speed of the line beside it."""
    tags = pl.DataFrame([tag(rows, name) for name in (*SPEED_TAGS, "service", "railway")])
    railway = tags["railway"]
    rail = ((railway == "rail").fill_null(False) if railway.count() else railway.is_null()).to_numpy()
    kept = rail & are_lines(shapes)
    sink.skip("OpenStreetMap features that are not railway track", int((~kept).sum()))
    lines, owners = shapely.get_parts(shapes[kept], return_index=True)
    ways = tags.filter(kept)[owners].select(
        "service",
        speed_mph=pl.max_horizontal(map(speed_mph, SPEED_TAGS)),
        geometry=pl.Series(shapely.to_wkb(lines).tolist(), dtype=pl.Binary),
    )
    sink.add(OSM_WAYS, ways.to_arrow())
    sink.kinds.add("OpenStreetMap ways")
