"""Each train's lateness at its next timing points: boosted trees for the change, beside three baselines."""

from collections.abc import Callable, Sequence
from datetime import date

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from railuse.settings import Settings
from railuse.studies.forecasting import trees
from railuse.studies.forecasting.extra import CannotLearnError
from railuse.studies.forecasting.graphs import HORIZON
from railuse.studies.forecasting.models import LatenessModel
from railuse.studies.forecasting.scores import day_sums, scored
from railuse.studies.forecasting.sources import matrix

MODELS = {
    "persistence": "The present lateness persists",
    "less_allowances": "It persists, less the allowances on the way",
    "constant": "The median lateness of the training days",
    "trees": "Boosted trees",
}
COVERAGE = 0.8
FEWEST_TRAINING, FEWEST_VALIDATION = 100, 20  # examples
OPTIONS = {"num_leaves": 63, "min_data_in_leaf": 100, "feature_fraction": 0.4, "learning_rate": 0.07}
# The ends of the interval are calibrated afterwards, so rougher trees on fewer rows do for them.
END_OPTIONS = OPTIONS | {"objective": "quantile", "num_leaves": 31, "learning_rate": 0.15}
END_ROWS = 150_000


def feature_names(outlooks: pa.Table) -> list[str]:
    return outlooks.column_names[outlooks.column_names.index("horizon") :]


def examples(rows: pa.Table, most: int | None = None) -> trees.Examples:
    if most and rows.num_rows > most:
        rows = rows.take(np.sort(np.random.default_rng(0).permutation(rows.num_rows)[:most]))
    return matrix(rows, feature_names(rows)), rows["arrived_late_s"].to_numpy() - rows["late_s"].to_numpy()


def train(
    outlooks: pa.Table,
    days: Sequence[date],
    validation_days: Sequence[date],
    settings: Settings,
    tell: Callable[[str], None],
) -> LatenessModel:
    known = outlooks.filter(outlooks["arrived_late_s"].is_valid())
    later = pc.field("service_date") >= validation_days[0]
    training, validation = known.filter(~later), known.filter(later)
    if training.num_rows < FEWEST_TRAINING or validation.num_rows < FEWEST_VALIDATION:
        raise CannotLearnError(
            f"Too little running to learn lateness: {training.num_rows} examples to train on and "
            f"{validation.num_rows} to validate on. It needs {FEWEST_TRAINING} and {FEWEST_VALIDATION}."
        )
    grown = {}
    for name, options, most in (
        ("middle", OPTIONS | {"objective": "l1"}, None),
        ("low", END_OPTIONS | {"alpha": (1 - COVERAGE) / 2}, END_ROWS),
        ("high", END_OPTIONS | {"alpha": (1 + COVERAGE) / 2}, END_ROWS),
    ):
        learned = examples(training, most)
        tell(f"trees for the {name} forecast, from {len(learned[1]):,} examples")
        grown[name] = trees.train(learned, options, settings, examples(validation, most), tell)
    model = LatenessModel(
        days=list(days),
        validation_days=list(validation_days),
        seed=settings.learning.seed,
        features=feature_names(known),
        history_days=settings.learning.history_days,
        constant_s=np.median(training["arrived_late_s"]),
        widen_s=[0] * HORIZON,
        trees=grown,
    )
    calibrate(model, validation, settings)
    model.scores = scored("lateness", [day_sums("lateness", answers(model, validation, settings), settings)])
    return model


def calibrate(model: LatenessModel, validation: pa.Table, settings: Settings) -> None:
    """Settle what is left on the validation days: rounding, which model to use, and the interval's width."""
    actual, horizon = validation["arrived_late_s"].to_numpy(), validation["horizon"].to_numpy()
    late = quantiles(model, validation, settings)
    rounded = on_the_minute(late["middle"], validation)
    model.whole_minutes = bool(np.abs(rounded - actual).mean() < np.abs(late["middle"] - actual).mean())
    offered = candidates(model, validation, late["middle"])
    model.chosen = min(MODELS, key=lambda name: np.abs(offered[name] - actual).mean())
    # Conformalised quantile regression.
    outside = np.maximum(late["low"] - actual, actual - late["high"])
    groups = (outside[horizon == ahead] for ahead in range(1, HORIZON + 1))
    model.widen_s = [
        float(np.quantile(group if len(group) >= FEWEST_VALIDATION else outside, COVERAGE))
        for group in groups
    ]


def quantiles(model: LatenessModel, rows: pa.Table, settings: Settings) -> dict[str, np.ndarray]:
    model.check_features(feature_names(rows))
    features, now = matrix(rows, model.features), rows["late_s"].to_numpy()
    return {name: now + trees.predict(text, features, settings) for name, text in model.trees.items()}


def on_the_minute(late_s: np.ndarray, rows: pa.Table) -> np.ndarray:
    """The median of reports in whole minutes is a whole minute, though the working time may be a half."""
    planned_s = rows["planned_s"].to_numpy()
    return np.round((planned_s + late_s) / 60) * 60 - planned_s


def candidates(model: LatenessModel, rows: pa.Table, middle: np.ndarray) -> dict[str, np.ndarray]:
    now, allowances = matrix(rows, ["late_s", "allowances_s"]).T
    return {
        "persistence": now,
        "less_allowances": np.maximum(now - allowances, np.minimum(now, 0)),
        "constant": np.full(len(now), round(model.constant_s)),
        "trees": on_the_minute(middle, rows) if model.whole_minutes else middle.round(),
    }


def answers(model: LatenessModel, rows: pa.Table, settings: Settings) -> pa.Table:
    """The columns of `lateness_forecasts`, then each model's answer and the outcome, for scoring."""
    late = quantiles(model, rows, settings)
    offered = candidates(model, rows, late["middle"])
    chosen, widen_s = offered[model.chosen], np.array(model.widen_s)[rows["horizon"].to_numpy() - 1]
    return pa.table(
        {name: rows[name] for name in ("service_date", "train_id", "seq", "target_seq", "arrived_late_s")}
        | {
            "target_tiploc": rows["tiploc"],
            "made_at": rows["moment_s"].cast(pa.timestamp("s", "UTC")),
            "present_lateness_s": rows["late_s"],
            "forecast_lateness_s": chosen,
            "low_lateness_s": np.minimum((late["low"] - widen_s).round(), chosen),
            "high_lateness_s": np.maximum((late["high"] + widen_s).round(), chosen),
            "model": pa.repeat(model.chosen, rows.num_rows),
            "known_place": pc.greater(rows["place_passes"], 0),
        }
        | {name: values.astype(float) for name, values in offered.items()}
    )
