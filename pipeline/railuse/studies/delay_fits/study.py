"""What `railuse delays` writes and prints."""

from collections.abc import Sequence
from datetime import date
from pathlib import Path

import pyarrow as pa

from railuse.clock import span
from railuse.errors import RailuseError, say
from railuse.lake.store import Lake
from railuse.pages.rows import show
from railuse.stages.section_delays.tables import SECTION_DELAYS
from railuse.stages.trains.tables import TRAIN_CALLS
from railuse.studies.days import built_days, read_days
from railuse.studies.delay_fits.fits import Fits, predict_lateness
from railuse.studies.delay_fits.tables import LOSING_PLACES, PREDICTED_LATENESS, SECTION_FITS
from railuse.studies.outputs import check_outside, holding, write_tables

SATURDAY = 5
WORST = """
    SELECT from_tiploc, to_tiploc, movement, runs, round(mean_delay_s)::INT AS mean_delay_s,
        lost_minutes, cure_s
    FROM losing_places LIMIT 15"""
JOURNEY = "SELECT from_tiploc, to_tiploc, movement, planned_s, delay_s, lateness_s FROM predicted_lateness"


def study_days(lake: Lake, asked: Sequence[date] | None, *, weekdays: bool) -> list[date]:
    judged = read_days(lake, [SECTION_DELAYS], asked)
    say(*judged.notes)
    days = [day for day in judged.used if not weekdays or day.weekday() < SATURDAY]
    if not days:
        raise RailuseError(f"{lake.root}: no weekday is built in {span(judged.used)}. Leave out --weekdays.")
    return days


def predict_train(lake: Lake, fits: Fits, uid: str, day: date, late_start_s: int) -> pa.Table:
    rows = predict_lateness(
        lake, fits, built_days(lake, TRAIN_CALLS, [day]), uid.strip().upper(), late_start_s
    )
    if not rows.num_rows:
        raise RailuseError(f"{lake.root}: no schedule has the UID {uid!r} on {day}. Give its date with --on.")
    return rows


def write_study(
    lake: Lake, days: Sequence[date], fits: Fits, predicted: pa.Table | None, folder: Path
) -> None:
    if not fits.sections.num_rows:
        raise RailuseError(
            f"{lake.root}: no run or dwell in {span(days)} has a sub-threshold delay measured."
        )
    check_outside(lake, folder)
    outputs = {SECTION_FITS: fits.sections, LOSING_PLACES: fits.losing}
    if predicted is not None:
        outputs[PREDICTED_LATENESS] = predicted
    with holding(outputs) as work:
        write_tables(work, outputs, folder)
        say(
            f"{span(days)}, days fitted: {len(days)}. "
            f"Of {fits.sections.num_rows:,} runs and dwells, {fits.losing.num_rows:,} keep losing time."
        )
        if predicted is not None:
            show(work.relation(JOURNEY), predicted.num_rows)
        elif fits.losing.num_rows:
            show(work.relation(WORST))
    say(f"Wrote {', '.join(f'{table.name}.parquet' for table in outputs)} in {folder}")
