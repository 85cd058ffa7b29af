"""What `railuse forecast` writes and prints."""

import tempfile
from collections.abc import Generator, Sequence
from contextlib import closing
from datetime import date
from pathlib import Path

import pyarrow as pa

from railuse.clock import span, spans
from railuse.errors import RailuseError, say
from railuse.lake.folder import publish
from railuse.lake.store import Lake
from railuse.settings import Settings
from railuse.studies.days import read_days
from railuse.studies.forecasting import knock_on, lateness
from railuse.studies.forecasting.knock_on_features import INPUTS, SIZED, delay_runs
from railuse.studies.forecasting.models import (
    KnockOnModel,
    LatenessModel,
    Model,
    Score,
    model_before,
    no_model,
)
from railuse.studies.forecasting.page import PAGE, write_forecast_page
from railuse.studies.forecasting.scores import day_sums, scored
from railuse.studies.forecasting.sources import JUDGED, Source, feed_notes, open_source, timed_days
from railuse.studies.forecasting.summary import baseline_notes, score_lines
from railuse.studies.forecasting.tables import OUTPUTS
from railuse.studies.outputs import check_outside, write_tables

Batches = Generator[pa.Table, None, None]
FALLBACKS = {
    "SELECT count(*) FROM lateness_forecasts WHERE NOT known_place": (
        "Forecasts for a place, or a way into it, that no earlier day has: {:,}. They go by the "
        "timetable and the day's running alone (`known_place`)."
    ),
    "SELECT count(DISTINCT delay_id) FROM knock_on_forecasts WHERE fallback": (
        "Initial delays of trains with no schedule: {:,}. The line answers for them (`fallback`)."
    ),
}


def forecast_lateness(source: Source, model: LatenessModel | None, settings: Settings) -> Batches:
    if model:
        yield from (lateness.answers(model, rows, settings) for rows in source.outlooks() if rows.num_rows)


def forecast_knock_on(source: Source, model: KnockOnModel | None, settings: Settings) -> Batches:
    if not model:
        return
    for delays, runs in delay_runs(source, INPUTS):
        model.check_features(runs[SIZED].names)
        yield knock_on.answers(model.fits, delays, runs, settings)


def delay_costs(source: Source, model: KnockOnModel | None, settings: Settings) -> Batches:
    if not model:
        return
    fit = model.fits[SIZED.name]
    for delays, runs in delay_runs(source, [SIZED], supposed=True):
        model.check_features(runs[SIZED].names)
        minutes = knock_on.predict(fit, delays, runs[SIZED], SIZED, settings)[fit.chosen]
        costs = delays.append_column("forecast_minutes", pa.array(minutes.round(3)))
        yield source.work.arrow("FROM placed_costs", supposed_costs=costs, chosen=fit.chosen + SIZED.suffix)


def gather_and_score(source: Source, task: str, batches: Batches, settings: Settings) -> list[Score]:
    """The answers become the task's table of forecasts."""
    sums = []

    def summing() -> Batches:
        for answers in batches:
            sums.append(day_sums(task, answers, settings))
            yield answers

    with closing(batches):
        source.gather(f"{task}_forecasts", summing())
    return scored(task, sums)


def write_forecasts(lake: Lake, asked: Sequence[date], settings: Settings, folder: Path) -> None:
    check_outside(lake, folder)
    late, knock = model_before(lake, LatenessModel, asked[0]), model_before(lake, KnockOnModel, asked[0])
    found: dict[type[Model], Model | None] = {LatenessModel: late, KnockOnModel: knock}
    lacks = [no_model(lake, kind, asked[0]) for kind, model in found.items() if not model]
    models = [model for model in (late, knock) if model]
    if not models:
        raise RailuseError(f"{lake.root}: {' '.join(lacks)} Train on earlier days with `railuse learn`.")
    judged = read_days(lake, JUDGED, asked, settings)
    days, timed = judged.used, timed_days(lake, judged.used)
    notes = [*judged.notes, *(f"{lack} Its tables are empty." for lack in lacks), *feed_notes(lake, timed)]
    if untimed := set(days) - set(timed):
        notes.append(f"No actual times, so only the cost of five minutes is forecast: {spans(untimed)}.")
    notes += [note for model in models for note in baseline_notes(model)]
    for model in models:
        say(f"Using {lake.root / model.key}", flush=True)
    folder.mkdir(parents=True, exist_ok=True)
    with (
        open_source(lake, days, late.history_days if late else 0, settings) as source,
        tempfile.TemporaryDirectory(dir=folder, prefix=".forecast") as scratch,
    ):
        work = source.work
        answers = {
            LatenessModel.task: forecast_lateness(source, late, settings),
            KnockOnModel.task: forecast_knock_on(source, knock, settings),
        }
        scores = {task: gather_and_score(source, task, each, settings) for task, each in answers.items()}
        source.gather("delay_costs", delay_costs(source, knock, settings))
        listed = [
            {"task": model.task, "days": which} | score.model_dump()
            for model in models
            for which, some in (("validation", model.scores), ("forecast", scores[model.task]))
            for score in some
        ]
        work.bind(forecast_scores=pa.Table.from_pylist(listed))
        for select, note in FALLBACKS.items():
            notes += [note.format(count) for (count,) in work.rows(select) if count]
        counts = write_tables(work, OUTPUTS, Path(scratch))
        write_forecast_page(Path(scratch, PAGE), work, days, late, knock, scores, notes)
        for name in (*counts, PAGE):
            publish(Path(scratch, name), folder / name)
    for model in models:
        say(*score_lines(model, scores[model.task], span(timed or days)))
    say("", *notes, *(f"Wrote {folder / name} ({rows:,} rows)" for name, rows in counts.items()))
    say(f"Page: {folder / PAGE}")
