"""One train's map and time-distance graph."""

import shapely
from bokeh.models import DatetimeTickFormatter, FixedTicker
from bokeh.plotting import figure

from railuse.engine.workspace import Workspace
from railuse.pages.maps import IDLE, line_columns, name_places, new_map
from railuse.pages.page import PALETTE
from railuse.pages.words import plain_label

STYLES = {
    "planned": {"line_color": PALETTE[5], "line_width": 6},
    "actual": {"line_color": PALETTE[1], "line_width": 2},
}
SURROUNDINGS_M = 8000.0
LABEL_SHARE = 0.03  # of the graph's height that one station's name needs


def train_map(work: Workspace) -> figure | str:
    paths = work.rows("SELECT kind, geometry FROM train_paths WHERE train_id = $train_id ORDER BY kind DESC")
    if not paths:
        return "This train could not be routed: no two of its places are on the track model."
    plot, shapes = new_map(), shapely.from_wkb([wkb for _, wkb in paths])
    track = work.arrays("SELECT geometry FROM track_links")["geometry"]
    near = shapely.STRtree(shapely.from_wkb(track)).query(shapely.envelope(shapes[0]).buffer(SURROUNDINGS_M))
    plot.multi_line(**line_columns(track[near]), line_color=IDLE)
    plot.x_range.renderers = plot.y_range.renderers = [
        plot.multi_line(
            **line_columns(shapely.to_wkb(shapely.get_parts(shape))),
            legend_label=kind.title(),
            **STYLES[kind],
        )
        for (kind, _), shape in zip(paths, shapes, strict=True)
    ]
    name_places(plot, work.arrays("FROM stopping_places"))
    return plot


def train_graph(work: Workspace) -> figure | str:
    points = work.rows("FROM train_graph")
    if not points:
        return "With no path there is no graph."
    plot = figure(
        height=560, sizing_mode="stretch_width", x_axis_type="datetime", tools="pan,box_zoom,reset,save"
    )
    for kind, style in STYLES.items():
        if own := [(time, km) for each, km, time, _ in points if each == kind]:
            plot.line(*map(list, zip(*own, strict=True)), legend_label=kind.title(), **style)
    labels: dict[float, str] = {}
    room = LABEL_SHARE * max(km for _, km, *_ in points)
    for kind, km, _, stop in points:
        if stop and kind == points[0][0] and km - max(labels, default=-room) >= room:
            labels[round(km, 3)] = f"{plain_label(stop)}  {km:.1f} km"
    plot.yaxis.ticker = plot.ygrid.ticker = FixedTicker(ticks=list(labels))
    plot.yaxis.major_label_overrides = labels
    plot.xaxis.formatter = DatetimeTickFormatter(minutes="%H:%M", hours="%H:%M", minsec="%H:%M:%S")
    plot.y_range.flipped, plot.toolbar.logo = True, None
    return plot
