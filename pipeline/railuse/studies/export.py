"""Write a layer in a form that a GIS or a spreadsheet opens."""

import tempfile
from collections.abc import Sequence
from datetime import date
from pathlib import Path

import pyogrio

from railuse.engine.graph import Graph
from railuse.engine.workspace import Workspace, open_workspace
from railuse.errors import RailuseError, say
from railuse.lake.folder import publish
from railuse.lake.geoparquet import CRS
from railuse.lake.schema import Table
from railuse.lake.store import Lake
from railuse.pages.rows import write_csv
from railuse.stages.catalogue import table_named
from railuse.studies.days import read_days

DRIVERS = {"gpkg": "GPKG", "geojson": "GeoJSON", "csv": "CSV"}


def write_layer(work: Workspace, table: Table, file: Path, form: str) -> None:
    if form == "csv":
        wkt = " REPLACE (st_astext(st_geomfromwkb(geometry)) AS geometry)" if table.has_geometry else ""
        with file.open("w", encoding="utf-8", newline="") as stream:
            write_csv(work.relation(f"SELECT *{wkt} FROM {table.name}"), stream)
        return
    lists = [f"array_to_string({c.name}, ' ') AS {c.name}" for c in table.columns if c.type.endswith("[]")]
    hashes = [f"{c.name}::TEXT AS {c.name}" for c in table.columns if c.type == "UBIGINT"]
    replace = f" REPLACE ({', '.join(lists + hashes)})" if lists + hashes else ""
    spatial = (
        {"geometry_name": "geometry", "geometry_type": "Unknown", "crs": CRS} if table.has_geometry else {}
    )
    # RFC 7946 GeoJSON is in longitude and latitude; GDAL reprojects.
    options = {"RFC7946": "YES"} if form == "geojson" else {}
    rows = work.relation(f"SELECT *{replace} FROM {table.name}").to_arrow_reader(8192)
    pyogrio.write_arrow(rows, file, table.name, DRIVERS[form], layer_options=options, **spatial)


def export(lake: Lake, name: str, days: Sequence[date] | None, file: Path, form: str) -> int:
    table = table_named(name)
    if form not in DRIVERS:
        raise RailuseError(
            f"{file}: cannot tell the format. End the name in .gpkg, .geojson or .csv, or give --format."
        )
    if form == "geojson" and not table.has_geometry:
        raise RailuseError(f"{name} has no geometry. Export it as CSV or GeoPackage.")
    if table.daily:
        judged = read_days(lake, [table], days, keep_all=True)
        days = judged.used
        say(*judged.notes)
    file.parent.mkdir(parents=True, exist_ok=True)
    with (
        open_workspace(lake, Graph((table,), asks=(table.name,)), days) as work,
        tempfile.TemporaryDirectory(dir=file.parent, prefix=".export") as scratch,
    ):
        staged = Path(scratch, f"layer.{form}")
        write_layer(work, table, staged, form)
        publish(staged, file)
        return work.value(f"SELECT count(*) FROM {table.name}")
