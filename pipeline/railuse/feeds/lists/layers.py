"""Read map layers: lines as the track model, and points as any list that has coordinates."""

import struct
import warnings
from pathlib import Path
from threading import Lock
from typing import TYPE_CHECKING, Any

import numpy as np
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq
import pyproj
import shapely
from pyproj.exceptions import ProjError
from shapely.errors import ShapelyError

from railuse.feeds.files.staging import MemberSink
from railuse.feeds.files.streams import Blocks, ContentError, spool
from railuse.feeds.lists.cells import Cells
from railuse.feeds.lists.headings import Match, candidates, identify
from railuse.feeds.lists.layouts import POINT, REFERENCE_LISTS, TRACK, Layout
from railuse.feeds.lists.osm import are_lines, is_osm, store_ways
from railuse.feeds.lists.positions import BRITAIN_M, within
from railuse.feeds.lists.rows import store_list, track
from railuse.feeds.tables import TRACK_MODEL
from railuse.lake.geoparquet import CRS
from railuse.settings.feeds import FeedSettings

if TYPE_CHECKING:
    from geopandas import GeoDataFrame

WARNINGS_LOCK = Lock()  # the filters on warnings are the whole process's
SUFFIXES = {"geopackage": ".gpkg", "geojson": ".geojson", "parquet": ""}
SHAPEFILE_MAGIC = b"\0\0\x27\x0a"


def read_shapefile(parts: dict[str, Path], sink: MemberSink, settings: FeedSettings) -> None:
    if ".shp" not in parts:
        sink.note("only side files of this shapefile are here, so skipped")
        return
    if missing := [suffix for suffix in (".shx", ".dbf") if suffix not in parts]:
        raise ContentError(f"a shapefile needs its {' and '.join(missing)} beside it")
    check_lengths(parts)
    stem = sink.staging.new_file()
    for suffix, part in parts.items():
        part.rename(stem.with_suffix(suffix))
    if not read_with_gdal(stem.with_suffix(".shp"), sink, settings):
        sink.note("not recognised, so skipped")


def check_lengths(parts: dict[str, Path]) -> None:
    """GDAL reads what there is of a cut-off shapefile without complaint, which would lose track."""
    for suffix in (".shp", ".shx", ".dbf"):
        with parts[suffix].open("rb") as stream:
            header = stream.read(32).ljust(32, b"\xff")
        if suffix == ".dbf":
            records, header_bytes, record_bytes = struct.unpack_from("<IHH", header, 4)
            declared = header_bytes + records * record_bytes
        elif not header.startswith(SHAPEFILE_MAGIC):
            raise ContentError(f"its {suffix} is not part of a shapefile")
        else:
            declared = 2 * struct.unpack_from(">I", header, 24)[0]
        if parts[suffix].stat().st_size < declared:
            raise ContentError(f"its {suffix} is cut off or corrupt")


def read_layers(form: str, blocks: Blocks, sink: MemberSink, settings: FeedSettings) -> bool:
    file = spool(blocks, sink.staging.new_file(SUFFIXES[form]))
    if form == "parquet":
        return read_parquet(file, sink, settings)
    with file.open("rb") as stream:
        if form == "geopackage" and not stream.read(72)[68:].startswith(b"GP"):
            return False  # some other SQLite database
    return read_with_gdal(file, sink, settings)


def read_with_gdal(file: Path, sink: MemberSink, settings: FeedSettings) -> bool:
    import geopandas as gpd
    from pyogrio.errors import DataLayerError, DataSourceError

    # Naming the driver keeps GDAL from treating the content as a pointer to other files or hosts.
    source = f"GeoJSON:{file}" if file.suffix == ".geojson" else str(file)
    recognised = False
    try:
        with WARNINGS_LOCK, warnings.catch_warnings(action="ignore"):
            for name in gpd.list_layers(source).dropna()["name"]:
                layer = gpd.read_file(
                    source,
                    layer=name,
                    use_arrow=True,
                    on_invalid="ignore",
                    arrow_to_pandas_kwargs=exact_types(),
                )
                recognised |= read_layer(layer, sink, settings)
    except (DataSourceError, DataLayerError, ProjError, OSError, pa.ArrowException) as error:
        cause = str(error).replace(str(file.with_suffix("")), "").splitlines()[0]
        raise ContentError(f"the map layer is cut off or corrupt ({cause})") from None
    return recognised


def exact_types() -> dict[str, Any]:
    """Pandas would make floats of whole numbers that have a blank among them, and so spoil long ids."""
    import pandas as pd

    return {"types_mapper": pd.ArrowDtype}


def read_parquet(file: Path, sink: MemberSink, settings: FeedSettings) -> bool:
    try:
        if b"geo" not in (pq.read_metadata(file).metadata or {}):
            return False
        import geopandas as gpd

        layer = gpd.read_parquet(file, to_pandas_kwargs=exact_types())
    except ProjError as error:
        raise ContentError(f"its coordinate system cannot be used ({str(error)[:200]})") from None
    except (pa.ArrowException, ShapelyError, OSError, ValueError, KeyError, TypeError) as error:
        raise ContentError(f"the Parquet file is cut off or corrupt ({error})") from None
    return read_layer(layer, sink, settings)


def read_layer(layer: "GeoDataFrame", sink: MemberSink, settings: FeedSettings) -> bool:
    shapes, crs = layer.geometry.to_numpy(copy=True), layer.crs
    rows = pa.Table.from_pandas(layer.select_dtypes(exclude="geometry"), preserve_index=False)
    dimensions = shapely.get_dimensions(shapes)
    if (dimensions == 1).any() and is_osm(rows.column_names):
        store_ways(rows, on_grid(shapes, crs), sink)
        return True
    if (dimensions == 1).any():
        match = identify(rows.column_names, settings, [TRACK])
        if match and are_reference_lines(cells_of(rows, match, sink)):
            sink.note(
                "its lines are whole routes, with an ELR and no track id, so they are not taken as track"
            )
        elif match:
            store_track(cells_of(rows, match, sink), on_grid(shapes, crs))
        return bool(match)
    if not (dimensions == 0).any():
        return False
    # The geometry stands in for any coordinates among the attributes.
    own = candidates(Layout("point", "point", POINT, marks=""), rows.column_names, settings)
    rows = rows.drop_columns([rows.column_names[index] for found in own.values() for index in found])
    if match := identify([*rows.column_names, "easting", "northing"], settings, REFERENCE_LISTS):
        east, north = shapely.bounds(on_grid(shapes, crs))[:, :2].round(2).T
        rows = rows.append_column("easting", pa.array(east)).append_column("northing", pa.array(north))
        store_list(cells_of(rows, match, sink))
    return bool(match)


def are_reference_lines(cells: Cells) -> bool:
    """The track model ships with a line for each ELR, which is no track but has much the same fields."""
    elrs = cells.rows["elr"].drop_nulls()
    return not cells.rows["track_id"].count() and elrs.n_unique() > max(len(elrs) / 3, 1)


def cells_of(rows: pa.Table, match: Match, sink: MemberSink) -> Cells:
    frame = pl.DataFrame({field: rows[column] for field, column in match.columns.items()})
    return Cells.of(frame.with_row_index("line", 1), match, sink)


def on_grid(shapes: np.ndarray, crs: object) -> np.ndarray:
    """In two dimensions, on the National Grid. With no CRS, only the size of the numbers can tell."""
    points = shapely.get_coordinates(shapes)
    in_degrees = np.abs(np.nanmedian(points, axis=0)).max() <= 180
    try:
        source = pyproj.CRS.from_user_input(crs or ("OGC:CRS84" if in_degrees else CRS))
        if source.is_geographic and not in_degrees:  # GeoJSON claims degrees unless it is told otherwise
            source = pyproj.CRS(CRS)
        if source.to_epsg() != 27700:
            to_grid = pyproj.Transformer.from_crs(source, CRS, always_xy=True)
            points = np.column_stack(to_grid.transform(*points.T)).round(3)
    except ProjError as error:
        raise ContentError(f"its coordinate system cannot be used ({str(error)[:200]})") from None
    if not within(np.nanmedian(points, axis=0), BRITAIN_M):
        raise ContentError(f"read as {source.name}, it lies outside Britain. Check its coordinate system")
    return shapely.set_coordinates(shapely.force_2d(shapes), points)


def store_track(cells: Cells, shapes: np.ndarray) -> None:
    several = shapely.get_type_id(shapes) == shapely.GeometryType.MULTILINESTRING
    shapes[several] = shapely.line_merge(shapes[several], directed=True)
    usable = are_lines(shapes)
    cells.reject(pl.col("line").is_in((np.flatnonzero(~usable) + 1).tolist()), "track link with no line")
    links = track(cells)
    if links.is_empty():
        raise ContentError("it has the fields of a track model, but no link that can be used")
    lines, owners = shapely.get_parts(shapes[links["line"].to_numpy() - 1], return_index=True)
    links = links[owners].with_columns(
        geometry=pl.Series(shapely.to_wkb(lines).tolist(), dtype=pl.Binary), length=shapely.length(lines)
    )
    cells.sink.close()  # so that each layer is a source of its own
    cells.sink.add(TRACK_MODEL, with_distinct_ids(shared_mileage(links), cells.sink).to_arrow())
    cells.sink.kinds.add(TRACK.kind)


def shared_mileage(links: pl.DataFrame) -> pl.DataFrame:
    """The parts of a link that is drawn with gaps each take their share of its mileage."""
    start, span = pl.col("start_yards"), pl.col("end_yards") - pl.col("start_yards")
    total, reached = pl.col("length").sum().over("line"), pl.col("length").cum_sum().over("line")
    whole = pl.len().over("line") == 1
    return links.with_columns(
        pl.when(whole)
        .then(name)
        .otherwise((start + span * along / total).round().cast(pl.Int32, strict=False))
        .alias(name)
        for name, along in (("start_yards", reached - pl.col("length")), ("end_yards", reached))
    )


def with_distinct_ids(links: pl.DataFrame, sink: MemberSink) -> pl.DataFrame:
    """Dropping a line that shares its id would cut the railway, so it gets a suffix."""
    distinct = links.unique(["link_id", "geometry"], keep="first", maintain_order=True)
    sink.skip("repeated track links", len(links) - len(distinct))
    repeat = pl.int_range(1, pl.len() + 1).over("link_id")
    if shared := len(distinct) - distinct["link_id"].n_unique():
        sink.note(f"{shared:,} lines share an id with another, and are told apart by a suffix such as #2")
    return distinct.with_columns(
        pl.when(repeat == 1).then("link_id").otherwise(pl.format("{}#{}", "link_id", repeat))
    )
