"""The page of `railuse forecast`: each model beside its baselines, and where five minutes cost most."""

from collections.abc import Sequence
from datetime import date
from pathlib import Path
from typing import Any

import numpy as np
from bokeh.models import ColorBar, LinearColorMapper
from bokeh.palettes import YlOrRd9
from bokeh.plotting import figure
from bokeh.transform import transform

from railuse.clock import span
from railuse.engine.workspace import Workspace
from railuse.pages.grids import grid
from railuse.pages.maps import IDLE, INK, add_tips, name_places, new_map
from railuse.pages.page import PALETTE, Grid, Section, write_page
from railuse.studies.forecasting import lateness
from railuse.studies.forecasting.knock_on_features import INPUTS, SIZED
from railuse.studies.forecasting.models import KnockOnModel, LatenessModel, Model, Score
from railuse.studies.forecasting.summary import horizon_grid, knock_on_grid, lateness_grid

PAGE = "forecast.html"
SHADES = YlOrRd9[::-1][1:]


def shown_scores(model: Model, scores: Sequence[Score]) -> tuple[Sequence[Score], str]:
    """Those of the days forecast, or if nothing is known of them those of the validation days."""
    trained = f"Trained on {span(model.days)}, and chosen on its last days, {span(model.validation_days)}."
    if scores:
        return scores, f"{trained} Scores are on the days forecast, which no model had seen."
    return model.scores, f"{trained} The days forecast have no outcomes, so scores are on those last days."


def unbroken(scores: Grid) -> Grid:
    """Keeps each score on one line with its interval."""

    def joined(cell: Any) -> Any:
        return cell.replace(" ", "\N{NO-BREAK SPACE}") if isinstance(cell, str) else cell

    return Grid(scores.headings, [[label, *map(joined, cells)] for label, *cells in scores.rows])


def horizon_figure(scores: Sequence[Score]) -> figure:
    plot = figure(
        height=340,
        sizing_mode="stretch_width",
        max_width=800,
        x_axis_label="Timing points ahead",
        y_axis_label="Mean absolute error (s)",
        toolbar_location=None,
        tools="",
    )
    for (name, label), colour in zip(reversed(lateness.MODELS.items()), PALETTE, strict=False):
        points = [s for s in scores if (s.model, s.measure) == (name, "mae_s") and s.horizon]
        ahead, value, low, high = np.array([(s.horizon, s.value, s.low, s.high) for s in points], float).T
        if np.isfinite(low).all():
            plot.varea(ahead, low, high, color=colour, alpha=0.12)
        dash = "dashed" if name == "less_allowances" else "solid"
        plot.line(ahead, value, color=colour, line_width=2, line_dash=dash, legend_label=label)
    plot.y_range.start = 0
    plot.xaxis.ticker = ahead.tolist()
    plot.add_layout(plot.legend[0], "right")
    return plot


def lateness_section(model: LatenessModel, forecast: Sequence[Score]) -> Section:
    scores, about = shown_scores(model, forecast)
    return Section(
        "Lateness of each train",
        [
            f"From each departure or pass, lateness on arrival at the next timing points. {about}",
            unbroken(lateness_grid(model, scores)),
            horizon_figure(scores),
            f"The chosen model by horizon. Its interval should hold {lateness.COVERAGE:.0%} of outcomes.",
            unbroken(horizon_grid(model, scores)),
        ],
    )


def knock_on_section(model: KnockOnModel, forecast: Sequence[Score]) -> Section:
    scores, about = shown_scores(model, forecast)
    parts: list[Any] = [
        f"The minutes that other trains wait directly because of an initial delay. {about}",
        "The outcomes are railuse's own inferences, not the industry's attribution. Most delays "
        "cause no wait, so zero has a low absolute error. The models are chosen by squared error.",
    ]
    for inputs in INPUTS:
        table = unbroken(knock_on_grid(model, inputs, scores))
        parts += [f"Knowing {inputs.meaning} ({inputs.name}):", table]
    return Section("Knock-on from an initial delay", parts)


def cost_map(work: Workspace) -> list[figure]:
    places = work.arrow("FROM place_costs").to_pydict()
    if not places["name"]:
        return []
    plot = new_map(600)
    plot.segment(**work.arrays("FROM booked_lines"), color=IDLE, line_width=2)
    shades = LinearColorMapper(SHADES, low=0, high=max(np.quantile(places["minutes"], 0.98), 0.01))
    fill = transform("minutes", shades)
    points = plot.scatter("x", "y", source=places, size=15, fill_color=fill, line_color=INK, line_width=0.4)
    tips = {"Place": "@name", "Mean minutes": "@minutes{0.0}", "Worst hour": "@hour (@hour_minutes{0.0})"}
    add_tips(plot, points, tips)
    plot.add_layout(ColorBar(color_mapper=shades, title="Mean knock-on (min)", width=12), "right")
    name_places(plot, work.arrays("FROM stopping_places"))
    return [plot]


def cost_section(work: Workspace, model: KnockOnModel) -> Section:
    chosen = model.fits[SIZED.name].chosen + SIZED.suffix
    return Section(
        "Where five minutes cost most",
        [
            "The first-order knock-on expected if a punctual train lost five minutes at a departure or pass, "
            f"by the model {chosen}. The file delay_costs.parquet has every departure.",
            *cost_map(work),
            "The costliest places, leaving out those with few trains:",
            grid(work.records("FROM costliest_places"), "These days have no timetable."),
        ],
    )


def write_forecast_page(
    file: Path,
    work: Workspace,
    days: Sequence[date],
    late: LatenessModel | None,
    knock: KnockOnModel | None,
    scores: dict[str, list[Score]],
    notes: Sequence[str],
) -> None:
    sections = [lateness_section(late, scores[late.task])] if late else []
    if knock:
        sections += [knock_on_section(knock, scores[knock.task]), cost_section(work, knock)]
    subtitle = "Brackets and bands are 95% intervals from resampling whole days, given three days or more."
    write_page(file, f"Forecasts, {span(days)}", sections, subtitle, notes)
