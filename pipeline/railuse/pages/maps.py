"""A zoomable map in the National Grid's own coordinates, with station names that thin out to fit."""

from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import Any

import numpy as np
import shapely
from bokeh.models import ColumnDataSource, CustomJS, HoverTool, WheelZoomTool
from bokeh.plotting import figure
from scipy.spatial import KDTree

from railuse.arrays import firsts

SIMPLIFY_M = 2.0
IDLE = "#cfd4d9"
INK = "#1c2329"
NAME_NEIGHBOURS = 64
THIN_NAMES = """
const pixels = plot.properties.inner_width.is_unset ? 1000 : plot.inner_width
const metres = (plot.x_range.end - plot.x_range.start) / pixels
const keep = [...every.data.room_m.keys()].filter(n => every.data.room_m[n] > 30 * metres)
if (keep.length != shown.get_length())
    shown.data = Object.fromEntries(["x", "y", "name"].map(c => [c, keep.map(n => every.data[c][n])]))
"""


def line_columns(wkb: Sequence[bytes] | np.ndarray) -> dict[str, list[list[int]]]:
    """Whole metres in plain lists, which take a third of the room in the page that arrays do."""
    lines = shapely.simplify(shapely.from_wkb(wkb), SIMPLIFY_M, preserve_topology=False)
    xy, line = shapely.get_coordinates(lines, return_index=True)
    spans = list(pairwise(firsts(line, len(lines)).tolist()))
    x, y = xy.round().astype(int).T.tolist()
    return {"xs": [x[a:b] for a, b in spans], "ys": [y[a:b] for a, b in spans]}


def room_around(x: np.ndarray, y: np.ndarray) -> np.ndarray:
    """How far each station is from a more important one. Names are wide, so eastings count for less."""
    points = np.column_stack([x / 5, y])
    distance, other = KDTree(points).query(points, range(1, min(NAME_NEIGHBOURS, len(x)) + 1))
    room = np.where(other < np.arange(len(x))[:, None], distance, np.inf).min(axis=1)
    for station in np.flatnonzero(np.isinf(room)):
        room[station] = np.hypot(*(points[:station] - points[station]).T).min(initial=1e7)
    return room.round()


def new_map(height: int = 640) -> figure:
    zoom = WheelZoomTool(zoom_on_axis=False)
    plot = figure(
        height=height,
        sizing_mode="stretch_width",
        match_aspect=True,
        tools=["pan", zoom, "reset", "save"],
        active_scroll=zoom,
        toolbar_location="right",
        background_fill_color="#f7f8f9",
        outline_line_color="#d8dde2",
    )
    plot.axis.visible = plot.grid.visible = False
    plot.x_range.range_padding = plot.y_range.range_padding = 0.16  # room for names
    plot.toolbar.logo = None
    return plot


def add_tips(plot: figure, drawn: Any, tips: Mapping[str, str], **options: Any) -> None:
    """What a reader sees on pointing at something `drawn`."""
    plot.add_tools(HoverTool(renderers=[drawn], tooltips=list(tips.items()), visible=False, **options))


def name_places(plot: figure, stations: Mapping[str, np.ndarray]) -> None:
    """Each has a `name`, `x` and `y`. The most important come first, and are the last to be thinned out."""
    if not len(stations["name"]):
        return
    columns = {"x": stations["x"], "y": stations["y"], "name": stations["name"].tolist()}
    every = ColumnDataSource(columns | {"room_m": room_around(stations["x"], stations["y"])})
    shown = ColumnDataSource({name: values[:1] for name, values in columns.items()})
    plot.scatter("x", "y", source=shown, size=6, fill_color="white", line_color=INK)
    plot.text(
        "x",
        "y",
        text="name",
        source=shown,
        x_offset=7,
        y_offset=-2,
        anchor="bottom_left",
        text_font_size="12px",
        text_color=INK,
        background_fill_color="white",
        background_fill_alpha=0.75,
        padding=1,
    )
    thin = CustomJS(args={"plot": plot, "every": every, "shown": shown}, code=THIN_NAMES)
    plot.x_range.js_on_change("end", thin)
    plot.js_on_change("inner_width", thin)
