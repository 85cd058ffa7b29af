"""Check timetable records and hand them to the sink, the same way for every format."""

import hashlib
from collections.abc import Callable
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from pathlib import PurePosixPath
from zoneinfo import ZoneInfo

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from railuse.feeds import timetable_tables as tables
from railuse.feeds.sink import Sink
from railuse.lake.schema import Table

UK = ZoneInfo("Europe/London")
ALLOWANCES = ("engineering_s", "pathing_s", "performance_s")
UNREADABLE_LOCATION = "timing point with no TIPLOC or no readable working time"

LineText = Callable[[int], str]  # the text of a line, by its position in the file


@dataclass(frozen=True)
class Header:
    format: str
    full: bool
    cut_time: datetime
    reference: str | None
    previous_reference: str | None

    @property
    def first_day(self) -> date:
        """Extracts are cut between early evening and the small hours, for the day that comes next."""
        return (self.cut_time.astimezone(UK) + timedelta(hours=12)).date()


def short_hash(content: bytes) -> int:
    return int.from_bytes(hashlib.sha256(content).digest()[:8]) >> 1


def filled(rows: pa.Table, *names: str) -> np.ndarray:
    return np.logical_and.reduce([rows[name].is_valid().to_numpy() for name in names])


def sound(rows: pa.Table, *key: str) -> np.ndarray:
    """Which schedules or associations can be applied. A delete needs only its key."""
    deleted = rows["deleted"].fill_null(False).to_numpy()
    return filled(rows, "deleted", "stp", "start_date", *key) & (deleted | filled(rows, "end_date", "days"))


def timed(locations: pa.Table) -> np.ndarray:
    has_time = [filled(locations, name) for name in ("arrival_s", "departure_s", "pass_s")]
    return filled(locations, "tiploc") & np.logical_or.reduce(has_time)


def keep(rows: pa.Table, wanted: np.ndarray) -> pa.Table:
    return rows if wanted.all() else rows.filter(wanted)


def finish_locations(locations: pa.Table, owner: np.ndarray) -> pa.Table:
    """Number each schedule's locations and add up their allowances. `owner` rises with the schedule."""
    starts = np.flatnonzero(np.diff(owner, prepend=-1))
    seq = np.arange(1, len(owner) + 1) - np.repeat(starts, np.diff(starts, append=len(owner)))
    allowance = sum(locations[name].fill_null(0).to_numpy() for name in ALLOWANCES)
    return with_columns(locations, seq=seq.astype(np.int32), allowance_s=allowance)


def with_columns(rows: pa.Table, **columns: pa.Array | np.ndarray) -> pa.Table:
    return pa.table(dict(zip(rows.column_names, rows.columns, strict=True)) | columns)


def store(sink: Sink, table: Table, rows: pa.Table) -> None:
    if len(rows):
        sink.add(table, rows.select([*(column.name for column in table.columns), "service_date"]))


class Extract:
    """Takes the records of one CIF or JSON extract in batches. Each row carries its `position`."""

    def __init__(self, sink: Sink, header: Header) -> None:
        self.sink = sink
        self.first_day = header.first_day
        self.extract_id = short_hash(repr((sink.digest, PurePosixPath(sink.name).name, header)).encode())
        row = {
            "file": pa.array([sink.name]),
            "format": pa.array([header.format]),
            "cut_time": pa.array([header.cut_time], pa.timestamp("us", "UTC")),
            "reference": pa.array([header.reference], pa.string()),
            "previous_reference": pa.array([header.previous_reference], pa.string()),
        }
        self.add(tables.FULL_EXTRACTS if header.full else tables.UPDATE_EXTRACTS, pa.table(row))

    def add(self, table: Table, rows: pa.Table) -> None:
        extract_id, day = pa.repeat(self.extract_id, len(rows)), pa.repeat(self.first_day, len(rows))
        store(self.sink, table, with_columns(rows, extract_id=extract_id, service_date=day))

    def reject(self, positions: np.ndarray, reason: str, line: LineText) -> None:
        for position in positions.tolist():
            self.sink.reject(position, reason, line(position))

    def add_sound(self, table: Table, rows: pa.Table, good: np.ndarray, kind: str, line: LineText) -> None:
        self.reject(rows["position"].to_numpy()[~good], f"unreadable {kind} record", line)
        self.add(table, keep(rows, good))

    def add_tiplocs(self, rows: pa.Table, line: LineText) -> None:
        self.add_sound(tables.EXTRACT_TIPLOCS, rows, filled(rows, "deleted", "tiploc"), "TIPLOC", line)

    def add_associations(self, rows: pa.Table, line: LineText) -> None:
        good = sound(rows, "train_uid", "other_uid", "tiploc")
        self.add_sound(tables.EXTRACT_ASSOCIATIONS, rows, good, "association", line)

    def add_schedules(self, rows: pa.Table, locations: pa.Table, owner: np.ndarray, line: LineText) -> None:
        """`owner` is the row of each location's schedule."""
        good = sound(rows, "train_uid")
        self.add_sound(tables.EXTRACT_SCHEDULES, rows, good, "schedule", line)
        readable = timed(locations)
        self.reject(locations["position"].to_numpy()[good[owner] & ~readable], UNREADABLE_LOCATION, line)
        wanted = good[owner] & readable
        locations = finish_locations(keep(locations, wanted), owner[wanted])
        position = pc.take(rows["position"], owner[wanted])
        self.add(tables.EXTRACT_LOCATIONS, with_columns(locations, position=position))
