"""What the feature queries read: the lake's days in batches, and the timetable's own workings."""

import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import date
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa

from railuse.clock import day_bounds
from railuse.engine.work import do_work
from railuse.feeds.tables import TD_MESSAGES
from railuse.lake.database import Connection, connect, connect_lake, create_view, literal, run_query
from railuse.lake.store import Lake
from railuse.lake.write import plain_errors
from railuse.settings import Settings
from railuse.stages.delays.tables import INITIAL_DELAYS, KNOCK_ON
from railuse.stages.network.tables import LOCATIONS, TRACK_LINKS
from railuse.stages.routing.tables import PATH_POINTS, TRAVERSALS
from railuse.stages.timetable.tables import ASSOCIATIONS, SCHEDULED_CALLS, SCHEDULED_TRAINS
from railuse.stages.trains.tables import TRAIN_CALLS
from railuse.stages.workings.stages import PAIRING
from railuse.stages.workings.tables import WORKINGS
from railuse.studies.days import spans

TIMETABLE = (SCHEDULED_TRAINS, SCHEDULED_CALLS, ASSOCIATIONS, LOCATIONS)
READ = (*TIMETABLE, WORKINGS, INITIAL_DELAYS, KNOCK_ON, TRAVERSALS, PATH_POINTS, TRACK_LINKS)
JUDGED = (TRAIN_CALLS, WORKINGS, INITIAL_DELAYS)  # a reader is told if these are stale
BATCH_CALLS = 80_000  # small days are taken together, since planning a query costs more than running it
PAIRS = "SELECT $day AS service_date, train_id, seq, next_train_id, next_seq, kind, confidence, booked_s"


@dataclass(frozen=True)
class Source:
    """No query joins one service date's running to another's, so how days are batched changes nothing."""

    db: Connection
    days: Sequence[date]
    history: Sequence[date]  # the days whose habits these days learn from
    calls: dict[date, int]

    def run(self, *queries: str, days: Sequence[date] = (), **parameters: Any) -> None:
        parameters |= {"first": days[0], "last": days[-1]} if days else {}
        for query in queries:
            run_query(self.db, f"forecasting/{query}", **parameters)

    def batches(self, days: Sequence[date]) -> Iterator[list[date]]:
        batch: list[date] = []
        for day in days:
            if batch and sum(self.calls.get(each, 0) for each in [*batch, day]) > BATCH_CALLS:
                yield batch
                batch = []
            batch.append(day)
        if batch:
            yield batch

    def rows(self, table: str) -> pa.Table:
        return self.db.table(table).to_arrow_table()


@contextmanager
def open_source(lake: Lake, days: Sequence[date], history_days: int, settings: Settings) -> Iterator[Source]:
    built = [day for day in lake.days(TRAIN_CALLS) if day <= days[-1]]
    earliest = [built[max(built.index(day) - history_days, 0)] for day in days]
    seen = built[built.index(earliest[0]) :]
    with (
        tempfile.TemporaryDirectory(prefix="railuse-") as spill,
        plain_errors(Path(spill)),
        connect_lake(lake, READ, days) as db,
    ):
        db.execute(f"SET temp_directory = {literal(spill)}; SET memory_limit = '{settings.database_memory}'")
        if settings.threads:
            db.execute(f"SET threads = {settings.threads}")
        create_view(db, TRAIN_CALLS, [file for day in seen for file in lake.files(TRAIN_CALLS, day)])
        midnights = np.array([[bound.timestamp() for bound in day_bounds(day)] for day in seen], np.int64)
        history_from = dict(zip(days, earliest, strict=True))
        calendar = {
            "service_date": seen,
            "history_from": pa.array([history_from.get(day) for day in seen], pa.date32()),
            "midnight_s": midnights[:, 0],
            "next_midnight_s": midnights[:, 1],
        }
        db.register("days", pa.table(calendar))
        db.register("booked_pairs", pa.concat_tables(booked_pairs(lake, day, settings) for day in days))
        calls = db.sql("SELECT service_date, count(*) FROM train_calls GROUP BY ALL").fetchall()
        source = Source(db, days, seen[:-1], dict(calls))
        source.run("booked_workings", default_s=settings.delays.turnround_s)
        yield source


def booked_pairs(lake: Lake, day: date, settings: Settings) -> pa.Table:
    """The lake's `workings` leave out trains that were cancelled and follow what the describers showed, which
    is hindsight. So the pairing is done again with the timetable and no running."""
    with connect(settings.threads, settings.database_memory) as db:
        for source in PAIRING.inputs:
            table, files = source.table, []
            if table in TIMETABLE:
                files = lake.files(table, day if table.daily else None)
            create_view(db, table, files, source.view)
        do_work(db, PAIRING, day, settings)
        return db.sql(f"{PAIRS} FROM pairings", params={"day": day}).to_arrow_table()


def timed_days(lake: Lake, days: Sequence[date], latest: int | None = None) -> list[date]:
    """Those with any actual time, or the `latest` few of them. The others have a timetable alone."""
    timed: list[date] = []
    with connect() as db:
        for day in reversed(days):
            create_view(db, TRAIN_CALLS, lake.files(TRAIN_CALLS, day))
            if db.sql("SELECT 1 FROM train_calls WHERE actual_departure IS NOT NULL LIMIT 1").fetchall():
                timed.insert(0, day)
            if len(timed) == latest:
                break
    return timed


def feed_notes(lake: Lake, days: Sequence[date]) -> list[str]:
    notes = []
    if without := [day for day in days if not lake.keys(TD_MESSAGES, day)]:
        which = f": {spans(without)}" if len(without) < len(days) else ""
        notes.append(f"No TD, so times and knock-on come from TRUST alone{which}.")
    with connect_lake(lake, [TRACK_LINKS]) as db:
        if not db.sql("SELECT 1 FROM track_links LIMIT 1").fetchall():
            notes.append(
                "No track model, so knock-on goes by timing points, with no junctions or single lines."
            )
    return notes


def matrix(rows: pa.Table, names: Sequence[str]) -> np.ndarray:
    """Some columns as one array, with NaN for null."""
    values = np.empty((rows.num_rows, len(names)), np.float32)
    for n, name in enumerate(names):
        values[:, n] = rows[name].cast(pa.float32(), safe=False).to_numpy()
    return values
