"""Check timetable records, the same way for every format."""

import hashlib
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np
import pyarrow as pa

from railuse.feeds.files.staging import with_columns
from railuse.feeds.schedules import tables
from railuse.lake.schema import Table

ALLOWANCES = ("engineering_s", "pathing_s", "performance_s")
UNREADABLE_LOCATION = "timing point with no TIPLOC or no readable working time"

LineText = Callable[[int], str]  # the text of a line, by its position in the file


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


@dataclass
class Batch:
    """What one block of an extract holds. Each row carries its `position`, its line in the file."""

    line: LineText
    headers: list[int]  # the positions of header records
    ends: bool | None  # its last record is the trailer; None if it has no records
    rows: dict[Table, pa.Table] = field(default_factory=dict)
    rejects: list[tuple[int, str, str]] = field(default_factory=list)

    def reject(self, positions: np.ndarray, reason: str) -> None:
        self.rejects += [(position, reason, self.line(position)) for position in positions.tolist()]

    def add_sound(self, table: Table, rows: pa.Table, good: np.ndarray, kind: str) -> None:
        self.reject(rows["position"].to_numpy()[~good], f"unreadable {kind} record")
        self.rows[table] = keep(rows, good)

    def add_tiplocs(self, rows: pa.Table) -> None:
        self.add_sound(tables.EXTRACT_TIPLOCS, rows, filled(rows, "deleted", "tiploc"), "TIPLOC")

    def add_associations(self, rows: pa.Table) -> None:
        good = sound(rows, "train_uid", "other_uid", "tiploc")
        self.add_sound(tables.EXTRACT_ASSOCIATIONS, rows, good, "association")

    def add_schedules(self, rows: pa.Table, locations: pa.Table, owner: np.ndarray) -> None:
        """`owner` is the row of each location's schedule."""
        good = sound(rows, "train_uid")
        self.add_sound(tables.EXTRACT_SCHEDULES, rows, good, "schedule")
        readable = timed(locations)
        self.reject(locations["position"].to_numpy()[good[owner] & ~readable], UNREADABLE_LOCATION)
        wanted = good[owner] & readable
        locations = finish_locations(keep(locations, wanted), owner[wanted])
        position = rows["position"].take(owner[wanted])
        self.rows[tables.EXTRACT_LOCATIONS] = with_columns(locations, position=position)
