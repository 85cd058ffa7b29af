"""Scores as rows and sentences, for the terminal and the page alike."""

from collections.abc import Sequence

from railuse.pages.page import Grid
from railuse.pages.words import aligned
from railuse.studies.forecasting import knock_on, lateness
from railuse.studies.forecasting.graphs import HORIZON
from railuse.studies.forecasting.knock_on_features import INPUTS, Inputs
from railuse.studies.forecasting.models import KnockOnModel, LatenessModel, Score
from railuse.studies.forecasting.scores import find, worded

LATENESS = {"mae_s": "Mean absolute error (s)", "gain_pct": "Below persistence (%)", "rmse_s": "RMSE (s)"}
KNOCK_ON = {
    "r2": "R²",
    "mae_min": "Mean absolute error (min)",
    "within_5_pct": "Within 5 min (%)",
    "bias_pct": "Bias of the total (%)",
    "mae_over_60_min": "Error above 60 min",
}
TEXT_COLUMNS = 3  # the rest are on the page


def model_grid(
    scores: Sequence[Score], models: dict[str, str], chosen: str, measures: dict[str, str]
) -> Grid:
    """A measure that is undefined for every model is left out."""
    cells = {each: [worded(find(scores, name, each)) for name in models] for each in measures}
    shown = [each for each in measures if set(cells[each]) != {"-"}]
    labels = [label + " (chosen)" * (name == chosen) for name, label in models.items()]
    rows = zip(labels, *(cells[each] for each in shown), strict=True)
    return Grid(["Model", *(measures[each] for each in shown)], list(rows))


def lateness_grid(model: LatenessModel, scores: Sequence[Score]) -> Grid:
    return model_grid(scores, lateness.MODELS, model.chosen, LATENESS)


def knock_on_grid(model: KnockOnModel, inputs: Inputs, scores: Sequence[Score]) -> Grid:
    named = {name + inputs.suffix: label for name, label in knock_on.MODELS.items()}
    models = {name: label for name, label in named.items() if find(scores, name, "r2")}
    return model_grid(scores, models, model.fits[inputs.name].chosen + inputs.suffix, KNOCK_ON)


def horizon_grid(model: LatenessModel, scores: Sequence[Score]) -> Grid:
    columns = {
        "Persistence: error (s)": ("persistence", "mae_s"),
        "Forecast: error (s)": (model.chosen, "mae_s"),
        "Below persistence (%)": (model.chosen, "gain_pct"),
        "Within the interval (%)": (model.chosen, "coverage_pct"),
        "Its width (s)": (model.chosen, "width_s"),
    }
    rows = [
        [ahead or "All", found.cases, *(worded(find(scores, *column, ahead)) for column in columns.values())]
        for ahead in (*range(1, HORIZON + 1), None)
        if (found := find(scores, model.chosen, "mae_s", ahead))
    ]
    return Grid(["Points ahead", "Forecasts", *columns], rows)


def baseline_notes(model: LatenessModel | KnockOnModel) -> list[str]:
    if isinstance(model, LatenessModel):
        won = {"lateness": model.chosen} if model.chosen != "trees" else {}
    else:
        chosen = {f"knock-on with inputs `{name}`": fit.chosen for name, fit in model.fits.items()}
        won = {task: name for task, name in chosen.items() if name in knock_on.BASELINES}
    return [
        f"For {task}, the baseline `{name}` won on the validation days, so it is used."
        for task, name in won.items()
    ]


def as_text(grid: Grid) -> list[str]:
    rows = [[str(cell) for cell in row[:TEXT_COLUMNS]] for row in (grid.headings, *grid.rows)]
    return [f"  {line}" for line in aligned(rows, str.ljust)]


def score_lines(model: LatenessModel | KnockOnModel, scores: Sequence[Score], days: str) -> list[str]:
    if not scores:
        return []
    if isinstance(model, LatenessModel):
        covered = worded(find(scores, model.chosen, "coverage_pct"))
        return [
            f"\nLateness, on {days}",
            *as_text(lateness_grid(model, scores)),
            f"  Outcomes within the {lateness.COVERAGE:.0%} interval (%): {covered}",
        ]
    lines = []
    for inputs in INPUTS:
        lines.append(f"\nKnock-on, on {days}, knowing {inputs.meaning}")
        lines += as_text(knock_on_grid(model, inputs, scores))
    return lines
