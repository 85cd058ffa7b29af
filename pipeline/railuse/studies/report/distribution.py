"""How use is spread over the links, and whether that spread is log-normal."""

from typing import Any

import numpy as np
from bokeh.models import PrintfTickFormatter
from bokeh.plotting import figure
from scipy.stats import shapiro

from railuse.engine.workspace import Workspace
from railuse.pages.page import PALETTE, Aside, Grid
from railuse.studies.report.evidence import NO_TRACK, Evidence, unknown
from railuse.studies.report.parts import Subject

SAMPLE = 5000  # the most for which Shapiro-Wilk's p-value holds
LEVEL = 0.05


def log_normality(counts: np.ndarray) -> tuple[float, float] | None:
    """Shapiro-Wilk's W and p for the logarithms. None if the counts are too few or all alike."""
    sample = np.random.default_rng(0).choice(np.sort(counts), min(len(counts), SAMPLE), replace=False)
    if len(sample) < 3 or np.ptp(sample) == 0:
        return None
    result = shapiro(np.log(sample))
    return float(result.statistic), float(result.pvalue)


def distribution(work: Workspace, known: Evidence) -> Subject:
    means = work.arrays("SELECT planned, actual FROM link_means")
    used = {kind: values[values > 0] for kind, values in means.items() if (values > 0).any()}
    if not used:
        return Subject("Distribution", [unknown("The spread of use", NO_TRACK)])
    every = np.concatenate(list(used.values()))
    edges = np.geomspace(every.min() / 1.1, every.max() * 1.1, 31)
    plot = figure(
        height=240, sizing_mode="stretch_width", x_axis_type="log", toolbar_location=None, tools="",
        x_axis_label="Trains a day", y_axis_label="Links",
    )  # fmt: skip
    rows: list[tuple[Any, ...]] = []
    for (kind, counts), colour in zip(used.items(), PALETTE, strict=False):
        links = np.histogram(counts, edges)[0]
        plot.quad(
            left=edges[:-1],
            right=edges[1:],
            bottom=0,
            top=links,
            color=colour,
            fill_alpha=0.3,
            legend_label=kind.title(),
        )
        test = log_normality(counts)
        verdict = (
            (round(test[0], 3), f"{test[1]:.2g}", "No" if test[1] < LEVEL else "Possibly")
            if test
            else (None, None, "Too few values")
        )
        rows.append((kind.title(), len(counts), round(float(np.median(counts)), 1), *verdict))
    plot.legend.location, plot.y_range.start = "top_left", 0
    plot.xaxis.formatter = PrintfTickFormatter(format="%g")
    plot.axis.axis_label_text_font_style = "normal"
    method = (
        f"As in Gordon (2023), the test is Shapiro-Wilk on the logarithms of up to {SAMPLE:,} links. "
        "Neighbouring links carry the same trains and are not independent, so read p with caution."
    )
    if known.partial:
        method += " Actual trains are those of the recorded hours only."
    tested = Grid(["Trains", "Links used", "Median a day", "W", "p", "Log-normal?"], rows)
    return Subject(
        "Distribution", ["How many links carry each level of traffic.", plot, tested, Aside(method)]
    )
