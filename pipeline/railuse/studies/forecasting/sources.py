"""What the feature queries read: the lake's days in batches, and the timetable's own workings."""

import mmap
import tempfile
from collections.abc import Generator, Iterator, Sequence
from contextlib import closing, contextmanager
from dataclasses import dataclass
from datetime import date
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from railuse.clock import day_bounds, spans
from railuse.engine.graph import Supplied
from railuse.engine.work import do_work
from railuse.engine.workspace import Workspace, as_declared, no_rows
from railuse.feeds.tables import TD_MESSAGES
from railuse.lake.database import connect, create_view
from railuse.lake.store import Lake
from railuse.lake.write import plain_errors
from railuse.settings import Settings
from railuse.stages.delays.tables import INITIAL_DELAYS
from railuse.stages.network.tables import LOCATIONS, TRACK_LINKS
from railuse.stages.timetable.tables import ASSOCIATIONS, SCHEDULED_CALLS, SCHEDULED_TRAINS
from railuse.stages.trains.tables import TRAIN_CALLS
from railuse.stages.workings.stages import PAIRING
from railuse.stages.workings.tables import WORKINGS
from railuse.studies.days import show_days
from railuse.studies.forecasting.graphs import FORECAST

TIMETABLE = (SCHEDULED_TRAINS, SCHEDULED_CALLS, ASSOCIATIONS, LOCATIONS)
JUDGED = (TRAIN_CALLS, WORKINGS, INITIAL_DELAYS)  # a reader is told if these are stale
BATCH_CALLS = 80_000  # small days are taken together, since planning a query costs more than running it
PAIR_COLUMNS = ["train_id", "seq", "next_train_id", "next_seq", "kind", "confidence", "booked_s"]


@dataclass(frozen=True)
class Source:
    """No query joins one service date's running to another's, so how days are batched changes nothing."""

    work: Workspace
    days: Sequence[date]
    history: Sequence[date]  # the days from which these days learn what is usual
    calls: dict[date, int]

    def batches(self, days: Sequence[date]) -> Iterator[dict[str, date]]:
        """The $first and $last of each."""
        first, calls = 0, 0
        for n, day in enumerate(days):
            if n > first and calls + self.calls.get(day, 0) > BATCH_CALLS:
                yield {"first": days[first], "last": days[n - 1]}
                first, calls = n, 0
            calls += self.calls.get(day, 0)
        if days:
            yield {"first": days[first], "last": days[-1]}

    def gather(self, name: str, batches: Generator[pa.Table, None, None]) -> None:
        """Supply the batches as one relation, mapped from a file: a year's would not fit in memory."""
        relation = self.work.graph.sources[name]
        assert isinstance(relation, Supplied)
        with tempfile.TemporaryFile() as file, closing(batches):
            with pa.ipc.new_stream(file, no_rows(relation).schema) as writer:
                for rows in batches:
                    writer.write_table(as_declared(relation, rows))
            file.flush()
            mapped = mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ)
        self.work.bind(**{name: pa.ipc.open_stream(pa.py_buffer(mapped)).read_all()})

    def outlooks(self, share: float = 1.0) -> Iterator[pa.Table]:
        """The rows for lateness, a batch of days at a time, from a `share` of their departures and passes."""
        history = self.batches(self.history or self.days)
        self.gather("earlier_event_sums", (self.work.arrow("FROM event_sums", **days) for days in history))
        for days in self.batches(self.days):
            yield self.work.arrow("FROM outlooks", share=share, **days)


@contextmanager
def open_source(lake: Lake, days: Sequence[date], history_days: int, settings: Settings) -> Iterator[Source]:
    built = [day for day in lake.days(TRAIN_CALLS) if day <= days[-1]]
    earliest = [built[max(built.index(day) - history_days, 0)] for day in days]
    seen = built[built.index(earliest[0]) :]
    with (
        tempfile.TemporaryDirectory(prefix="railuse-") as spill,
        plain_errors(Path(spill)),
        connect(settings.threads, settings.database_memory, Path(spill)) as db,
    ):
        for table in FORECAST.inputs:
            show_days(db, lake, table, seen if table == TRAIN_CALLS else days)
        midnights = np.array([[bound.timestamp() for bound in day_bounds(day)] for day in seen], np.int64)
        history_from = dict(zip(days, earliest, strict=True))
        calendar = {
            "service_date": seen,
            "history_from": [history_from.get(day) for day in seen],
            "midnight_s": midnights[:, 0],
            "next_midnight_s": midnights[:, 1],
        }
        pairs = pa.concat_tables(booked_pairs(lake, day, settings) for day in days)
        work = Workspace(db, FORECAST, {"turnround_s": settings.delays.turnround_s})
        work.bind(forecast_days=calendar, booked_pairs=pairs)
        calls = work.rows("SELECT service_date, count(*) FROM train_calls GROUP BY ALL")
        yield Source(work, days, seen[:-1], dict(calls))


def booked_pairs(lake: Lake, day: date, settings: Settings) -> pa.Table:
    """The lake's `workings` leave out trains that were cancelled and follow what the describers showed, which
    is hindsight. So the pairing is done again with the timetable and no running."""
    with connect(settings.threads, settings.database_memory) as db:
        for source in PAIRING.inputs:
            table, files = source.table, []
            if table in TIMETABLE:
                files = lake.files(table, day if table.daily else None)
            create_view(db, table, files, source.view)
        pairs = do_work(db, PAIRING, day, settings).arrow("FROM pairings")
    return pairs.select(PAIR_COLUMNS).append_column("service_date", pa.repeat(day, len(pairs)))


def timed_days(lake: Lake, days: Sequence[date], latest: int | None = None) -> list[date]:
    """Those with any actual time, or the `latest` few of them. The others have a timetable alone."""
    timed: list[date] = []
    with connect() as db:
        work = Workspace(db, FORECAST)
        for day in reversed(days):
            show_days(db, lake, TRAIN_CALLS, [day])
            if work.rows("SELECT 1 FROM train_calls WHERE actual_departure IS NOT NULL LIMIT 1"):
                timed.insert(0, day)
            if len(timed) == latest:
                break
    return timed


def feed_notes(lake: Lake, days: Sequence[date]) -> list[str]:
    notes = []
    if without := [day for day in days if not lake.keys(TD_MESSAGES, day)]:
        which = f": {spans(without)}" if len(without) < len(days) else ""
        notes.append(f"No TD, so times and knock-on come from TRUST alone{which}.")
    if not any(pq.read_metadata(file).num_rows for file in lake.files(TRACK_LINKS)):
        notes.append("No track model, so knock-on goes by timing points, with no junctions or single lines.")
    return notes


def matrix(rows: pa.Table, names: Sequence[str]) -> np.ndarray:
    """Some columns as one array, with NaN for null."""
    values = np.empty((rows.num_rows, len(names)), np.float32)
    for n, name in enumerate(names):
        values[:, n] = rows[name].cast(pa.float32(), safe=False).to_numpy()
    return values
