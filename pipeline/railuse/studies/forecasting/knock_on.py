"""First-order knock-on from an initial delay: recurrent networks and boosted trees, beside baselines."""

from collections.abc import Callable, Sequence
from datetime import date

import numpy as np
import pyarrow as pa

from railuse.settings import Settings
from railuse.studies.forecasting import recurrent, trees
from railuse.studies.forecasting.extra import CannotLearnError
from railuse.studies.forecasting.knock_on_features import INPUTS, Inputs, Runs, join_runs
from railuse.studies.forecasting.models import KnockOnFit, KnockOnModel
from railuse.studies.forecasting.scores import day_sums, scored

BASELINES = {"zero": "Zero", "mean": "The mean", "line": "A line through primary minutes"}
MODELS = BASELINES | {
    "thesis": "Recurrent network, the thesis's 19 inputs",
    "recurrent": "Recurrent network",
    "trees": "Boosted trees",
    "blend": "Mean of the network and the trees",
}
FEWEST_TRAINING, FEWEST_VALIDATION = 20, 5  # delays of scheduled trains
OPTIONS = {"num_leaves": 15, "min_data_in_leaf": 10, "feature_fraction": 0.3, "learning_rate": 0.025}


def primary_minutes(delays: pa.Table, inputs: Inputs) -> np.ndarray:
    return delays["primary_s"].to_numpy() / 60 * inputs.sized


def fit(
    delays: pa.Table, runs: Runs, inputs: Inputs, settings: Settings, tell: Callable[[str], None]
) -> KnockOnFit:
    minutes, primary = delays["actual_minutes"].to_numpy(), primary_minutes(delays, inputs)
    slope = np.cov(primary, minutes)[0, 1] / primary.var(ddof=1) if np.ptp(primary) else 0
    scheduled, labels = runs.where(runs.lengths > 0), minutes[runs.lengths > 0]
    networks = {}
    for name in ("thesis", "recurrent") if inputs.whole_run else ("recurrent",):
        networks[name] = recurrent.train(scheduled, labels, settings.learning, thesis=name == "thesis")
        tell(f"network `{name}{inputs.suffix}` trained on {len(labels):,} delays")
    return KnockOnFit(
        mean=minutes.mean(),
        line=(slope, minutes.mean() - slope * primary.mean()),
        trees=trees.train((scheduled.pooled(), labels), OPTIONS, settings),
        networks=networks,
    )


def predict(
    fitted: KnockOnFit, delays: pa.Table, runs: Runs, inputs: Inputs, settings: Settings
) -> dict[str, np.ndarray]:
    """Each model's minutes. With no size to go by, the line is the mean, and is left out."""
    line = np.maximum(np.polyval(fitted.line, primary_minutes(delays, inputs)), 0)
    minutes = {"zero": np.zeros(len(line)), "mean": np.full(len(line), fitted.mean)}
    minutes |= {name: line.copy() for name in (*["line"] * inputs.sized, *fitted.networks, "trees")}
    if (has_run := runs.lengths > 0).any():
        scheduled = runs.where(has_run)
        for name, network in fitted.networks.items():
            minutes[name][has_run] = recurrent.predict(network, scheduled)
        minutes["trees"][has_run] = np.maximum(trees.predict(fitted.trees, scheduled.pooled(), settings), 0)
    return minutes | {"blend": (minutes["recurrent"] + minutes["trees"]) / 2}


def answers(
    fits: dict[str, KnockOnFit], delays: pa.Table, runs: dict[Inputs, Runs], settings: Settings
) -> pa.Table:
    """The columns of `knock_on_forecasts`, and the outcome."""
    known = {name: delays[name] for name in ("service_date", "delay_id", "train_id", "actual_minutes")}
    return pa.concat_tables(
        pa.table(
            known
            | {
                "model": pa.repeat(name + inputs.suffix, len(minutes)),
                "inputs": pa.repeat(inputs.name, len(minutes)),
                "forecast_minutes": minutes.round(3),
                "chosen": pa.repeat(name == fits[inputs.name].chosen, len(minutes)),
                "fallback": (runs[inputs].lengths == 0) & (name not in BASELINES),
            }
        )
        for inputs in runs
        for name, minutes in predict(fits[inputs.name], delays, runs[inputs], inputs, settings).items()
    )


def train(
    batches: Sequence[tuple[pa.Table, dict[Inputs, Runs]]],
    days: Sequence[date],
    validation_days: Sequence[date],
    settings: Settings,
    tell: Callable[[str], None],
) -> KnockOnModel:
    """Choose on the validation days, then fit again with them too: large delays are too few to spare."""
    if not batches:
        raise CannotLearnError("These days have no initial delays, so knock-on cannot be learned.")
    delays = pa.concat_tables(some for some, _ in batches)
    runs = {inputs: join_runs([some[inputs] for _, some in batches]) for inputs in batches[0][1]}
    later = delays["service_date"].to_numpy() >= np.datetime64(validation_days[0])
    first = next(iter(runs.values()))
    counts = [int((first.lengths[part] > 0).sum()) for part in (~later, later)]
    if counts[0] < FEWEST_TRAINING or counts[1] < FEWEST_VALIDATION:
        raise CannotLearnError(
            f"Too few initial delays to learn knock-on: {counts[0]} to train on and {counts[1]} to validate "
            f"on. It needs {FEWEST_TRAINING} and {FEWEST_VALIDATION}."
        )
    if not delays["actual_minutes"].to_numpy().any():
        raise CannotLearnError("No train was seen to wait for another, so knock-on cannot be learned.")
    trials, fits = {}, {}
    for n, (inputs, every) in enumerate(runs.items(), 1):
        tell(f"inputs {n} of {len(INPUTS)}: {inputs.meaning}")
        trials[inputs.name] = fit(delays.filter(~later), every.where(~later), inputs, settings, tell)
        fits[inputs.name] = fit(delays, every, inputs, settings, tell)
    held_out = {inputs: every.where(later) for inputs, every in runs.items()}
    tried = answers(trials, delays.filter(later), held_out, settings)
    sums = day_sums("knock_on", tried, settings)
    errors = sums.groupby("model").squared_errors.sum()
    for inputs in runs:
        # Baselines come first, so they win a tie.
        offered = {name: errors[name + inputs.suffix] for name in MODELS if name + inputs.suffix in errors}
        fits[inputs.name].chosen = min(offered, key=offered.__getitem__)
    return KnockOnModel(
        days=list(days),
        validation_days=list(validation_days),
        seed=settings.learning.seed,
        features=first.names,
        scores=scored("knock_on", [sums]),
        fits=fits,
    )
