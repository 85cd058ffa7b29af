"""What `railuse learn` and the weekly DAG do."""

import math
from collections.abc import Callable, Sequence
from datetime import date
from functools import partial

import pyarrow as pa

from railuse.clock import span, spans
from railuse.errors import say
from railuse.lake.store import Lake
from railuse.settings import Settings
from railuse.stages.trains.tables import TRAIN_CALLS
from railuse.studies.days import read_days
from railuse.studies.forecasting import knock_on, lateness
from railuse.studies.forecasting.extra import CannotLearnError
from railuse.studies.forecasting.graphs import HORIZON
from railuse.studies.forecasting.knock_on_features import INPUTS, delay_runs
from railuse.studies.forecasting.models import KnockOnModel, LatenessModel, keep_model
from railuse.studies.forecasting.sources import JUDGED, Source, feed_notes, open_source, timed_days
from railuse.studies.forecasting.summary import baseline_notes, score_lines

FEWEST_DAYS = 3
VALIDATION_SHARE = 0.2
MOST_VALIDATION_DAYS = 14


def held_out(days: Sequence[date]) -> Sequence[date]:
    return days[-min(math.ceil(VALIDATION_SHARE * len(days)), MOST_VALIDATION_DAYS) :]


def progress(task: str, text: str) -> None:
    say(f"{task}: {text}", flush=True)


def learn_lateness(source: Source, settings: Settings, tell: Callable[[str], None]) -> LatenessModel:
    timed = sum(source.calls[day] for day in source.days)
    # Few calls have a whole horizon of reported points ahead of them.
    rows = pa.concat_tables(source.outlooks(min(settings.learning.rows / (timed * HORIZON / 2), 1)))
    return lateness.train(rows, source.days, held_out(source.days), settings, tell)


def learn_knock_on(source: Source, settings: Settings, tell: Callable[[str], None]) -> KnockOnModel:
    batches = list(delay_runs(source, INPUTS))
    return knock_on.train(batches, source.days, held_out(source.days), settings, tell)


def learning_days(lake: Lake, asked: Sequence[date] | None, settings: Settings) -> list[date]:
    days = []
    if asked or lake.holds(TRAIN_CALLS):
        latest = None if asked else timed_days(lake, lake.days(TRAIN_CALLS), settings.learning.days)
        judged = read_days(lake, JUDGED, asked or latest or None, settings)
        days = timed_days(lake, judged.used)
        say(*judged.notes)
        if untimed := set(judged.used) - set(days):
            say(f"No actual times, so left out: {spans(untimed)}.")
    if len(days) < FEWEST_DAYS:
        raise CannotLearnError(
            f"{lake.root}: learning needs at least {FEWEST_DAYS} days with TRUST or TD, and "
            f"{span(asked) if asked else 'the lake'} has {len(days)}. Build more with `railuse run`."
        )
    return days


def learn_models(lake: Lake, asked: Sequence[date] | None, settings: Settings) -> None:
    """A task that has too little to learn from is passed over, so long as the other has enough."""
    days, lacks = learning_days(lake, asked, settings), []
    validation = f"the validation days ({span(held_out(days))})"
    say(f"Learning from {len(days)} days, {span(days)}, of which the last {len(held_out(days))} validate.")
    say(*feed_notes(lake, days), flush=True)
    with open_source(lake, days, settings.learning.history_days, settings) as source:
        for task, learn in (("Lateness", learn_lateness), ("Knock-on", learn_knock_on)):
            progress(task, "making features")
            try:
                model = learn(source, settings, partial(progress, task))
            except CannotLearnError as lack:
                lacks.append(str(lack))
                say(lack)
                continue
            keep_model(lake, model)
            say(*score_lines(model, model.scores, validation), *baseline_notes(model))
            say(f"Kept {lake.root / model.key}\n", flush=True)
    if len(lacks) == 2:
        raise CannotLearnError(f"{lake.root}: no model was trained. {' '.join(lacks)}")
