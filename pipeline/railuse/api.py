"""What `railuse.open` returns: a lake's tables as data frames, and its track and berths as graphs."""

import os
import warnings
from datetime import date, datetime
from functools import cached_property

import duckdb
import geopandas as gpd
import networkx as nx
import pandas as pd
import shapely
from rtree.index import Index

from railuse.clock import day_range
from railuse.errors import RailuseError, RailuseWarning, printable
from railuse.lake.database import connect_lake
from railuse.lake.geoparquet import CRS
from railuse.lake.store import open_lake
from railuse.settings import load_settings
from railuse.stages.catalogue import TABLES, table_named
from railuse.stages.signalling.tables import BERTHS, STEP_ROUTES
from railuse.studies.days import built_days, read_days
from railuse.studies.query import names_read, queried

Day = date | str
GRID_M = shapely.box(1000, 1000, 1_000_000, 1_400_000)  # degrees fall outside it


class OpenLake:
    """A lake, to read. Nothing here writes to it."""

    def __init__(self, path: str | os.PathLike[str] | None = None) -> None:
        self._settings = load_settings(lake=None if path is None else os.fspath(path))
        self._lake = open_lake(self._settings.lake, read_only=True)
        self._judged: set[str] = set()

    def __repr__(self) -> str:
        return f"railuse.open({str(self._lake.root)!r})"

    def tables(self) -> list[str]:
        """The names of the tables that have been built."""
        return sorted(table.name for table in TABLES if self._lake.holds(table))

    def days(self, name: str = "utilisation") -> list[date]:
        """The days that a daily table has."""
        return self._lake.days(table_named(name))

    def stale_days(self, name: str = "utilisation") -> dict[date, str]:
        """The days of a daily table that `railuse run` would build again, each with the reason."""
        return read_days(self._lake, [table_named(name)], None, self._settings, keep_all=True).stale

    def table(self, name: str, first: Day | None = None, last: Day | None = None) -> pd.DataFrame:
        """A table, as a GeoDataFrame if it has geometry. Both days are included; one left out is no limit."""
        table, days = table_named(name), None
        if table.daily:
            built = built_days(self._lake, table, None)
            start, end = as_day(first), as_day(last)
            start = start or min(built[0], end or built[0])
            days = built_days(self._lake, table, day_range(start, end or max(built[-1], start)))
            warn(read_days(self._lake, [table], days, self._settings, keep_all=True).notes)
        elif not self._lake.holds(table):
            raise RailuseError(f"{self._lake.root}: {name} has not been built. Build it with `railuse run`.")
        with connect_lake(self._lake, [table], days) as db:
            return frame_of(db.table(table.name))

    def sql(self, select: str) -> pd.DataFrame:
        """The rows of one SELECT over the tables and views, as a GeoDataFrame if they have geometry."""
        with queried(self._lake, self._settings, select) as db:
            statements = db.extract_statements(select)
            if [statement.type for statement in statements] != [duckdb.StatementType.SELECT]:
                raise RailuseError("An opened lake is read-only: give one SELECT.")
            frame = frame_of(db.sql(select))
        # Judging every day of a long lake takes seconds, so a table is judged for its first query only.
        names = names_read(select) - self._judged
        self._judged |= names
        if tables := [t for t in TABLES if t.name in names and t.daily and self._lake.holds(t)]:
            warn(read_days(self._lake, tables, None, self._settings, keep_all=True).notes)
        return frame

    def track_graph(self) -> nx.MultiGraph:
        """Joints and points as nodes with `x` and `y`, and an edge for each link, keyed by its id."""
        graph = nx.MultiGraph(crs=CRS)
        for link in self.table("track_links").to_dict("records"):
            for end in ("start", "end"):
                graph.add_node(link[f"{end}_node"], x=link[f"{end}_easting_m"], y=link[f"{end}_northing_m"])
            graph.add_edge(link["start_node"], link["end_node"], link["link_id"], **link)
        return graph

    def berth_graph(self) -> nx.DiGraph:
        """Berths as (area_id, berth), and an edge for each step of the latest survey."""
        graph = nx.DiGraph(crs=CRS)
        for berth in self.table(BERTHS.name).to_dict("records"):
            graph.add_node((berth["area_id"], berth["berth"]), **berth)
        with connect_lake(self._lake, [STEP_ROUTES], self._lake.days(STEP_ROUTES)[-1:]) as db:
            for step in db.table(STEP_ROUTES.name).to_arrow_table().to_pylist():
                graph.add_edge(*((step["area_id"], step[end]) for end in ("from_berth", "to_berth")), **step)
        return graph

    def links_near(self, x: float, y: float, count: int = 10) -> gpd.GeoDataFrame:
        """The links nearest to a National Grid easting and northing, nearest first, with `distance_m`."""
        point = shapely.Point(x, y)
        if not GRID_M.contains(point):
            raise RailuseError(
                f"({x}, {y}) is not in Britain as a National Grid easting and northing, in metres."
            )
        if count < 1:
            raise RailuseError(f"The count of links must be 1 or more, not {count}.")
        links, tree = self._indexed_links
        # The tree knows only boxes, so the nearest of those bound the search and do not settle it.
        reach_m = links.iloc[list(tree.nearest(point.bounds, count))].distance(point).max() + 1
        near = links.iloc[list(tree.intersection((x - reach_m, y - reach_m, x + reach_m, y + reach_m)))]
        near = near.assign(distance_m=near.distance(point))
        return near.sort_values(["distance_m", "link_id"], ignore_index=True).head(count)

    @cached_property
    def _indexed_links(self) -> tuple[gpd.GeoDataFrame, Index]:
        links = self.table("track_links")
        if links.empty:
            raise RailuseError(f"{self._lake.root}: there is no track. Put a track model in the inbox.")
        return links, Index((row, box, None) for row, box in enumerate(links.bounds.to_numpy().tolist()))


def warn(notes: list[str]) -> None:
    for note in notes:
        warnings.warn(printable(note), RailuseWarning, stacklevel=3)


def as_day(day: Day | None) -> date | None:
    if isinstance(day, datetime):
        return day.date()
    try:
        return date.fromisoformat(day) if isinstance(day, str) else day
    except ValueError:
        raise RailuseError(f"{day!r} is not a date. Write it as YYYY-MM-DD.") from None


def frame_of(rows: duckdb.DuckDBPyRelation) -> pd.DataFrame:
    frame = rows.df()
    shapes = [
        name
        for name, kind in zip(frame.columns, rows.types, strict=True)
        if kind.id == "geometry" or (name, kind.id) == ("geometry", "blob")
    ]
    for name in shapes:
        coded = [bytes(cell) if isinstance(cell, bytes | bytearray) else None for cell in frame[name]]
        frame[name] = gpd.GeoSeries.from_wkb(coded, crs=CRS)
    return gpd.GeoDataFrame(frame, geometry=shapes[0]) if shapes else frame
