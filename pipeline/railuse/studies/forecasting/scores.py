"""Scores, with intervals from resampling whole days: forecasts within a day share its failures."""

from collections.abc import Callable, Sequence

import numpy as np
import pandas as pd
import pyarrow as pa

from railuse.engine.workspace import Workspace
from railuse.lake.database import connect
from railuse.settings import Settings
from railuse.studies.forecasting.graphs import ERRORS
from railuse.studies.forecasting.models import Score

RESAMPLES = 1000
FEWEST_DAYS = 3  # for an interval
Measures = dict[str, Callable[[pd.DataFrame], pd.Series]]

LATENESS: Measures = {
    "mae_s": lambda sums: sums.errors / sums.cases,
    "rmse_s": lambda sums: (sums.squared_errors / sums.cases) ** 0.5,
    "gain_pct": lambda sums: 100 * (1 - sums.errors / sums.persistence_errors),
    "coverage_pct": lambda sums: 100 * sums.covered / sums.cases,
    "width_s": lambda sums: sums.widths / sums.cases,
}
KNOCK_ON: Measures = {
    "r2": lambda sums: 1 - sums.squared_errors / (sums.squared_minutes - sums.minutes**2 / sums.cases),
    "mae_min": lambda sums: sums.errors / sums.cases,
    "within_5_pct": lambda sums: 100 * sums.within_5 / sums.cases,
    "bias_pct": lambda sums: 100 * (sums.forecast_minutes / sums.minutes - 1),
    "mae_over_60_min": lambda sums: sums.errors_over_60 / sums.cases_over_60,
}
MEASURES = {"lateness": LATENESS, "knock_on": KNOCK_ON}


def day_sums(task: str, answers: pa.Table, settings: Settings) -> pd.DataFrame:
    """What the measures need, for each day, model and horizon, from a table of answers and outcomes."""
    with connect(settings.threads) as db:
        work = Workspace(db, ERRORS, {f"{task}_answers": answers})
        return work.relation("FROM lateness_errors" if task == "lateness" else "FROM knock_on_errors").df()


def scored(task: str, parts: Sequence[pd.DataFrame]) -> list[Score]:
    """Every model meets the same resamples."""
    every = pd.concat(parts) if parts else pd.DataFrame()
    if every.empty:
        return []
    days = np.unique(every.service_date)
    draws = np.random.default_rng(0).multinomial(len(days), np.full(len(days), 1 / len(days)), RESAMPLES)
    weights = np.vstack([np.ones(len(days)), draws])
    scores = []
    for (model, horizon), rows in every.groupby(["model", "horizon"]):
        sums = rows.drop(columns=["service_date", "model", "horizon"]).astype(float)
        totals = pd.DataFrame(
            weights[:, np.searchsorted(days, rows.service_date)] @ sums.to_numpy(), columns=sums.columns
        )
        for name, measure in MEASURES[task].items():
            values = measure(totals).to_numpy()
            finite = values[np.isfinite(values)]
            value = low = high = None
            if np.isfinite(values[0]):
                value = round(values[0], 4)
                if len(days) >= FEWEST_DAYS:
                    low, high = np.quantile(finite, [0.025, 0.975]).round(4)
            about = {"model": model, "horizon": horizon or None, "measure": name, "cases": totals.cases[0]}
            scores.append(Score(**about, value=value, low=low, high=high))
    return scores


def find(scores: Sequence[Score], model: str, measure: str, horizon: int | None = None) -> Score | None:
    found = (each for each in scores if (each.model, each.measure, each.horizon) == (model, measure, horizon))
    return next(found, None)


def worded(score: Score | None) -> str:
    """The value, and its interval if it has one."""
    if score is None or score.value is None:
        return "-"
    places = 2 if score.measure in ("r2", "mae_min") else 1
    value, low, high = (
        f"{round(n or 0, places) + 0.0:.{places}f}" for n in (score.value, score.low, score.high)
    )
    return value if score.low is None or low == high else f"{value} ({low} to {high})"
