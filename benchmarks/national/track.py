"""The track under the national railway: a real track model, or an invented lattice of double lines."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise, product
from math import ceil, sqrt
from pathlib import Path

import geopandas as gpd
import numpy as np
import polars as pl
import shapely

from railuse.engine.workspace import Workspace
from railuse.lake.database import connect
from railuse.stages.network.graph import WRONG_WAY_COST, Graph, load_graph
from railuse.stages.network.graphs import ARCS
from railuse.stages.network.stages import TRACK
from railuse.stages.network.track import measure_links
from railuse.synthetic.geography_files import MILE_YARDS, YARD_M

LATTICE_CELLS = 1400  # at full size, which gives about as much track as Britain has
CELL_M = (8000, 4000)
LINK_ENDS_M = np.array([0, 150, 500, 1100, 2000, 3200, 4600, 6200, 8000])
CORNER = (150_000, 150_000)


@dataclass(frozen=True)
class Track:
    """Row n of `links` and of `lines` is arcs 2n and 2n + 1 of the graph."""

    links: pl.DataFrame
    lines: np.ndarray
    graph: Graph

    @property
    def wrong_way(self) -> np.ndarray:
        return self.graph.cost / self.graph.cost[np.arange(len(self.graph.cost)) ^ 1] > WRONG_WAY_COST / 2


def yards(field: str) -> pl.Expr:
    mileage = pl.col(field).cast(pl.Float64).fill_nan(None).fill_null(0)
    parts = (mileage.abs() * 10_000).round().cast(pl.Int64)
    return mileage.sign().cast(pl.Int64) * (parts // 10_000 * MILE_YARDS + parts % 10_000)


def read_links(file: Path) -> pl.DataFrame:
    """Read Network Rail's NetworkLinks release."""
    layer = gpd.read_file(file, columns=["ASSETID", "ELR", "TRID", "L_M_FROM", "L_M_TO"])
    return pl.from_pandas(layer.to_wkb()).select(
        pl.col("ASSETID").cast(pl.String).alias("link_id"),
        pl.col("ELR").alias("elr"),
        pl.col("TRID").cast(pl.String).alias("track_id"),
        yards("L_M_FROM").alias("start_yards"),
        yards("L_M_TO").alias("end_yards"),
        "geometry",
    )


def cell_links(column: int, row: int, to_row: int) -> Iterator[tuple[str, int, int, bytes]]:
    """A double line from one row of the lattice to the same or the next, with a crossover if it is level."""

    def link(track_id: str, start_m: int, end_m: int, left_m: tuple[int, int]) -> tuple[str, int, int, bytes]:
        along = np.linspace(start_m, end_m, 6)
        east = column * CELL_M[0] + along
        north = (row + (to_row - row) * (1 - np.cos(np.pi * along / CELL_M[0])) / 2) * CELL_M[1]
        line = shapely.linestrings(CORNER[0] + east, CORNER[1] + north + np.linspace(*left_m, 6))
        return track_id, round(east[0] / YARD_M), round(east[-1] / YARD_M), line.wkb

    for start_m, end_m in pairwise(LINK_ENDS_M):
        yield link("2100", start_m, end_m, (2, 2))
        yield link("1100", start_m, end_m, (-2, -2))
    if row == to_row:
        yield link("3700", LINK_ENDS_M[0], LINK_ENDS_M[1], (2, -2) if column % 2 else (-2, 2))


def invent_links(scale: float, rng: np.random.Generator) -> pl.DataFrame:
    columns = max(10, ceil(sqrt(2.5 * LATTICE_CELLS * scale)))
    rows = ceil(LATTICE_CELLS * scale / columns) + 1
    links = []
    for column, row in product(range(columns), range(rows)):
        links += [(f"R{row:02}", *link) for link in cell_links(column, row, row)]
        to_row = row + (1 if column % 2 else -1)
        if 0 <= to_row < rows and rng.random() < 0.4:
            links += [(f"S{row:02}", *link) for link in cell_links(column, row, to_row)]
    frame = pl.DataFrame(links, ["elr", "track_id", "start_yards", "end_yards", "geometry"], orient="row")
    return frame.with_columns(link_id="L" + pl.int_range(pl.len()).cast(pl.String).str.zfill(6))


def lay_track(links: pl.DataFrame) -> Track:
    with connect() as db:
        db.register("track_model", links.to_arrow())
        work = Workspace(db, TRACK.graph | ARCS)
        measure_links(work)
        graph = load_graph(work)
        ids = pl.DataFrame(work.arrow("SELECT link_id FROM links ORDER BY link"))
    links = ids.join(links, on="link_id", maintain_order="left")
    return Track(links, shapely.from_wkb(links["geometry"].to_numpy()), graph)
