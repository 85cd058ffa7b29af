"""The report's map: corridors or single tracks, by one measure at a time; report.js switches them."""

from dataclasses import dataclass
from functools import partial
from itertools import pairwise
from typing import Any

import numpy as np
import shapely
from bokeh.models import ColumnDataSource, CustomJSHover
from bokeh.plotting import figure

from railuse.arrays import Columns
from railuse.engine.workspace import Workspace
from railuse.pages.maps import IDLE, add_tips, line_columns, name_places, new_map
from railuse.pages.page import PALETTE, Aside, Drawing, Section
from railuse.studies.report.evidence import NO_TRACK, Evidence, unknown
from railuse.studies.report.parts import SCRIPT

USE = ("#8fce63", "#35b779", "#21918c", "#31688e", "#443983", "#2d0a3f")
FULL = ("#f2c14e", "#f78e3d", "#d9482f", "#9c1c5b", "#2d0a3f")
CHANGE = ("#b35806", "#f1a340", "#aab1b8", "#998ec3", "#542788")
FULL_BREAKS = (40, 60, 80, 100)
ROUND_NUMBERS = np.outer(10 ** np.arange(5), [1, 2, 5]).ravel()
NO_VALUE = "#b9c0c7"
BACKDROP_M = 5.0
ROUNDED = {"line_cap": "round", "line_join": "round"}
OUTLYING = 0.01  # the share of train-kilometres that may lie beyond each edge of the opening view
NUMBER = (
    'return Number.isNaN(value) ? "not known" : value.toLocaleString("en-GB", {maximumFractionDigits: 1})'
)


@dataclass(frozen=True)
class Scale:
    """Bands of a measure. There is one more colour and width than there are breaks."""

    title: str
    breaks: list[int]
    colours: tuple[str, ...]
    widths: list[float]

    def styles(self, values: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        band = np.where(np.isnan(values), -1, np.searchsorted(self.breaks, values, side="right"))
        rgba = np.array([int(f"{colour[1:]}ff", 16) for colour in (*self.colours, NO_VALUE)], np.uint32)
        return rgba[band], np.array([*self.widths, 1], np.float32)[band]

    def legend(self) -> dict[str, Any]:
        between = [f"{low:,} to {high:,}" for low, high in pairwise(self.breaks)]
        labels = [f"under {self.breaks[0]:,}", *between, f"{self.breaks[-1]:,} or more"]
        return {"title": self.title, "bands": list(zip(labels, self.colours, self.widths, strict=True))}


def scales(lines: Columns, known: Evidence, thickest: float) -> dict[str, Scale]:
    """Planned and actual share their bands, so that switching between them shows only what differs."""
    counts = np.fmax(lines["planned"], lines["actual"])
    below = ROUND_NUMBERS[np.nanmax(counts, initial=1) >= ROUND_NUMBERS]
    breaks = below[-len(USE) + 1 :].tolist()
    use = breaks, USE[-len(breaks) - 1 :], np.linspace(1.5, thickest, len(breaks) + 1).round(1).tolist()
    wide = np.percentile(np.abs(np.nan_to_num(lines["difference"])), 95)
    far = int(ROUND_NUMBERS[max(wide, 5) >= ROUND_NUMBERS][-1])
    near, recorded = far // 5, " in the recorded hours" * known.partial
    found = {
        "planned": Scale(f"Trains planned{known.a_day}", *use),
        "actual": Scale(f"Trains that ran{known.a_day}{recorded}", *use),
        "difference": Scale(
            f"Actual minus planned trains{known.a_day}{recorded}",
            [-far, -near, near, far],
            CHANGE,
            [thickest, 3, 1.5, 3, thickest],
        ),
        "capacity": Scale(
            "Capacity used in the fullest hour (%)", list(FULL_BREAKS), FULL, [1.5, 2, 3, 4, 5]
        ),
    }
    return {name: scale for name, scale in found.items() if name in lines and not np.isnan(lines[name]).all()}


def add_lines(
    plot: figure, work: Workspace, known: Evidence, view: str, select: str, thickest: float
) -> dict[str, Any]:
    """Draw one view's lines, unseen until the script styles them, and give the legend of each measure."""
    lines = work.arrays(select)
    if not len(lines["name"]):
        return {}
    shown = scales(lines, known, thickest)
    columns: dict[str, Any] = line_columns(lines["geometry"]) | {
        name: lines[name].tolist() for name in ("name", "detail")
    }
    for name, scale in shown.items():
        columns[name] = lines[name].astype(np.float32)
        columns[f"{name}_colour"], columns[f"{name}_width"] = scale.styles(columns[name])
    drawn = plot.multi_line("xs", "ys", source=columns, name=view, visible=False, **ROUNDED)
    figures = {scale.title: f"@{name}{{n}}" for name, scale in shown.items()}
    tips = {"Where": "@name", "Line": "@detail", **figures}
    formatters = dict.fromkeys((f"@{name}" for name in shown), CustomJSHover(code=NUMBER))
    add_tips(plot, drawn, tips, formatters=formatters, line_policy="interp", limit=1)
    return {name: scale.legend() for name, scale in shown.items()}


def add_backdrop(plot: figure, work: Workspace) -> None:
    """All the track, in grey, as one broken line, which draws far faster than a line for each link."""
    track = work.arrays("SELECT geometry FROM track_links ORDER BY link_id")["geometry"]
    joined = shapely.get_parts(shapely.line_merge(shapely.multilinestrings(shapely.from_wkb(track))))
    xy, line = shapely.get_coordinates(
        shapely.simplify(joined, BACKDROP_M, preserve_topology=False), return_index=True
    )
    broken = np.insert(xy.astype(np.float32), np.flatnonzero(np.diff(line)) + 1, np.nan, axis=0)
    plot.line(*broken.T, line_color=IDLE)


def open_on_traffic(plot: figure, work: Workspace) -> None:
    """A few trains that run far beyond the rest would shrink what matters to a corner."""
    links = work.arrays("SELECT geometry, greatest(planned, actual) AS trains FROM link_means")
    shapes = shapely.from_wkb(links["geometry"])
    weights = shapely.length(shapes) * (np.nan_to_num(links["trains"]) + 1e-6)
    west, south, east, north = shapely.bounds(shapes).T
    quantile = partial(np.quantile, weights=weights, method="inverted_cdf")
    x = [quantile(west, OUTLYING), quantile(east, 1 - OUTLYING)]
    y = [quantile(south, OUTLYING), quantile(north, 1 - OUTLYING)]
    plot.x_range.renderers = plot.y_range.renderers = [plot.scatter(x, y, alpha=0)]


def add_delays(plot: figure, work: Workspace) -> dict[str, Any]:
    table = work.arrays("FROM delay_spots")
    if not len(table["name"]):
        return {}
    minutes, incident = table["minutes"], table["incident"]
    x, y = shapely.get_coordinates(shapely.centroid(shapely.from_wkb(table["geometry"]))).T
    columns = {"x": x, "y": y, "name": table["name"].tolist(), "minutes": minutes}
    columns |= {
        "size": 6 + 26 * np.sqrt(minutes / max(minutes.max(), 1)),
        "colour": np.where(incident, PALETTE[1], PALETTE[0]).tolist(),
    }
    spots = plot.scatter(
        "x", "y", size="size", color="colour", fill_alpha=0.45, source=columns, name="delays", visible=False
    )
    add_tips(plot, spots, {"Where": "@name", "Minutes lost": "@minutes{0,0}"}, limit=3)
    bands = [("an incident", PALETTE[1], 10), ("keeps losing time", PALETTE[0], 10)]
    return {"delays": {"title": "Minutes lost, by the size of the circle", "bands": bands}}


def network_map(work: Workspace, known: Evidence) -> Section:
    if not known.routed:
        return Section("Map", [unknown("Where trains went", NO_TRACK)])
    plot = new_map()
    plot.name = "map"
    add_backdrop(plot, work)
    open_on_traffic(plot, work)
    halo = ColumnDataSource({"xs": [], "ys": [], "x": [], "y": []}, name="found")
    plot.multi_line("xs", "ys", source=halo, line_color="#ffd23f", line_width=16, **ROUNDED)
    plot.scatter("x", "y", source=halo, size=30, color="#ffd23f")
    views = {
        "corridors": add_lines(
            plot, work, known, "corridors", "FROM corridor_means ORDER BY greatest(planned, actual), name", 6
        ),
        "links": add_lines(plot, work, known, "links", "FROM link_means", 4),
    }
    delays = add_delays(plot, work)
    name_places(plot, work.arrays("SELECT name, x, y FROM map_places WHERE labelled"))
    reasons = {
        "planned": known.no_plan,
        "actual": known.no_running,
        "difference": known.no_lateness,
        "delays": known.no_lateness or "no incident was found, and nowhere keeps losing time",
    }
    controls = {
        "views": {view: legends | delays for view, legends in views.items() if legends},
        "reasons": reasons,
        "measure": "planned"
        if known.planned_days and (known.partial or not known.running_days)
        else "actual",
        "places": work.records("SELECT name, codes, x, y FROM map_places"),
    }
    guide = "Scroll to zoom, drag to pan and point at a line for its figures. "
    guide += "A row of any table below finds its place here. "
    guide += "A corridor is both directions and all tracks between two stations or junctions."
    guide += " Without TD, the split between parallel tracks is inferred." * (not known.td_days)
    return Section("Map", [Drawing(SCRIPT, "mapControls", controls), plot, Aside(guide)])
