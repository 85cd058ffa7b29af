"""CIF extracts, Network Rail's and RDG's: each block of 80-column records is sliced as one byte matrix."""

import io
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from itertools import chain
from typing import IO

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from railuse.feeds.files.staging import MemberSink, with_columns
from railuse.feeds.schedules.extracts import read_blocks, store_extract
from railuse.feeds.schedules.fields import read_columns
from railuse.feeds.schedules.headers import Header, cif_header
from railuse.feeds.schedules.records import Batch

WIDTH = 80
NEWLINE = ord("\n")
COMMENT = b"/!!"
Layout = Mapping[str, tuple[int, int]]  # first and last column, counted from 1 as in the specification

# fmt: off
TIPLOC = {"tiploc": (3, 9), "name": (19, 44), "stanox": (45, 49), "crs": (54, 56), "renamed": (73, 79)}
ASSOCIATION = {
    "deleted": (3, 3), "train_uid": (4, 9), "other_uid": (10, 15), "start_date": (16, 21),
    "end_date": (22, 27), "days": (28, 34), "category": (35, 36), "date_indicator": (37, 37),
    "tiploc": (38, 44), "stp": (80, 80),
}
SCHEDULE = {
    "deleted": (3, 3), "train_uid": (4, 9), "start_date": (10, 15), "end_date": (16, 21), "days": (22, 28),
    "bank_holiday": (29, 29), "status": (30, 30), "category": (31, 32), "headcode": (33, 36),
    "service_code": (42, 49), "power_type": (51, 53), "timing_load": (54, 57), "speed_mph": (58, 60),
    "characteristics": (61, 66), "stp": (80, 80),
}
EXTRA = {"operator": (12, 13)}
CHANGE = {"new_headcode": (13, 16)}
ORIGIN = {
    "tiploc": (3, 9), "departure_s": (11, 15), "public_departure_s": (16, 19), "platform": (20, 22),
    "line": (23, 25), "engineering_s": (26, 27), "pathing_s": (28, 29), "activities": (30, 41),
    "performance_s": (42, 43),
}
INTERMEDIATE = {
    "tiploc": (3, 9), "arrival_s": (11, 15), "departure_s": (16, 20), "pass_s": (21, 25),
    "public_arrival_s": (26, 29), "public_departure_s": (30, 33), "platform": (34, 36), "line": (37, 39),
    "path": (40, 42), "activities": (43, 54), "engineering_s": (55, 56), "pathing_s": (57, 58),
    "performance_s": (59, 60),
}
TERMINUS = {
    "tiploc": (3, 9), "arrival_s": (11, 15), "public_arrival_s": (16, 19), "platform": (20, 22),
    "path": (23, 25), "activities": (26, 37),
}
# fmt: on
DATA_TYPES = ("TI", "TA", "TD", "AA", "BS", "BX", "LO", "LI", "CR", "LT")


def split_lines(content: bytes) -> np.ndarray:
    """Lines are nearly always the full width, and then need no splitting."""
    raw = np.frombuffer(content, np.uint8)
    step = content.index(b"\n") + 1
    if step > WIDTH and len(raw) % step == 0:
        rows = raw.reshape(-1, step)
        if (rows[:, -1] == NEWLINE).all() and np.count_nonzero(raw == NEWLINE) == len(rows):
            return rows[:, :WIDTH].copy()
    lines = content.replace(b"\r\n", b"\n").split(b"\n")[:-1]
    return np.array(lines, f"S{WIDTH}").view(np.uint8).reshape(-1, WIDTH)


@dataclass(frozen=True)
class Block:
    cells: np.ndarray  # a row of bytes for each line, padded with NUL
    types: np.ndarray  # its first two bytes as one number
    first_line: int

    @classmethod
    def split(cls, content: bytes, first_line: int) -> "Block":
        cells = split_lines(content)
        return cls(cells, cells.view("<u2")[:, 0].copy(), first_line)

    def has_type(self, *types: str) -> np.ndarray:
        return np.logical_or.reduce([self.types == int.from_bytes(t.encode(), "little") for t in types])

    def rows(self, *types: str) -> np.ndarray:
        return np.flatnonzero(self.has_type(*types))

    def line(self, position: int) -> str:
        return self.cells[position - self.first_line].tobytes().rstrip(b"\0 ").decode(errors="replace")

    def read(self, rows: np.ndarray, layout: Layout) -> pa.Table:
        cells = self.cells.take(rows, axis=0)
        columns = read_columns({name: field(cells, *span) for name, span in layout.items()})
        return with_columns(columns, position=(rows + self.first_line).astype(np.int32))


def field(cells: np.ndarray, first: int, last: int) -> pa.Array:
    width = last - first + 1
    values = cells[:, first - 1 : last].view(f"V{width}").copy()
    return pa.Array.from_buffers(pa.binary(width), len(cells), [None, pa.py_buffer(values.view(np.uint8))])


def restate(block: Block, rows: np.ndarray, layout: Layout) -> None:
    """Rewrite origins or termini in the columns of an LI record, so that one pass reads every location."""
    old = block.cells[rows]
    new = np.full_like(old, ord(" "))
    new[:, :2] = old[:, :2]
    for name, (first, last) in layout.items():
        new[:, INTERMEDIATE[name][0] - 1 : INTERMEDIATE[name][1]] = old[:, first - 1 : last]
    block.cells[rows] = new


def spread(values: pa.ChunkedArray, rows: np.ndarray, length: int) -> pa.ChunkedArray:
    """A column of `length` that holds the values at `rows` and null elsewhere."""
    index = np.full(length, -1)
    index[rows] = np.arange(len(rows))
    return values.take(pa.array(index, mask=index < 0))


def read_tiplocs(block: Block) -> pa.Table:
    rows = block.rows("TI", "TA", "TD")
    tiplocs = block.read(rows, TIPLOC)
    renamed = pc.if_else(block.has_type("TA")[rows], tiplocs["renamed"], None)
    code = pc.coalesce(renamed, tiplocs["tiploc"])
    return with_columns(tiplocs, tiploc=code, deleted=block.has_type("TD")[rows])


def find_runs(block: Block, starts: np.ndarray) -> np.ndarray:
    """The schedule that each line belongs to, or -1. A schedule runs from its BS to the next LT."""
    size = len(block.types)
    owner = np.cumsum(block.has_type("BS")) - 1
    termini = np.append(block.rows("LT"), size)
    ends = termini[np.searchsorted(termini, starts)]
    closed = ends < np.append(starts[1:], size)
    last_row = np.append(np.where(closed, ends, starts + 1), -1)  # with no LT, only a BX can follow
    inside = (np.arange(size) <= last_row[owner]) & (np.append(closed, False)[owner] | block.has_type("BX"))
    return np.where(inside, owner, -1)


def add_schedules(block: Block, batch: Batch) -> None:
    starts = block.rows("BS")
    owner = find_runs(block, starts)
    strays = np.flatnonzero(block.has_type("BX", "LO", "LI", "CR", "LT") & (owner < 0))
    batch.reject(strays + block.first_line, "stray record, not between a BS and its LT")

    def inside(*types: str) -> np.ndarray:
        return np.flatnonzero(block.has_type(*types) & (owner >= 0))

    extras, changes, points = inside("BX"), inside("CR"), inside("LO", "LI", "LT")
    operator = spread(block.read(extras, EXTRA)["operator"], owner[extras], len(starts))
    schedules = with_columns(block.read(starts, SCHEDULE), operator=operator)
    restate(block, inside("LO"), ORIGIN)
    restate(block, inside("LT"), TERMINUS)
    changed = np.searchsorted(points, changes)  # a CR comes just before the location where it applies
    headcode = spread(block.read(changes, CHANGE)["new_headcode"], changed, len(points))
    locations = with_columns(block.read(points, INTERMEDIATE), new_headcode=headcode)
    batch.add_schedules(schedules, locations, owner[points])


def set_aside_others(block: Block, batch: Batch) -> None:
    batch.reject(block.rows("TN", "LN") + block.first_line, "CIF note, which nothing uses")
    others = np.flatnonzero(~block.has_type(*DATA_TYPES, "HD", "ZZ", "TN", "LN", "/!"))
    blank = np.isin(block.cells[others], list(b" \0\r\x1a")).all(axis=1)
    batch.reject(others[~blank] + block.first_line, "unknown CIF record type")


def read_batch(content: bytes, first_line: int) -> Batch:
    block = Block.split(content, first_line)
    records = block.rows(*DATA_TYPES, "ZZ")
    ends = bool(block.has_type("ZZ")[records[-1]]) if len(records) else None
    batch = Batch(block.line, (block.rows("HD") + first_line).tolist(), ends)
    batch.add_tiplocs(read_tiplocs(block))
    batch.add_associations(block.read(block.rows("AA"), ASSOCIATION))
    add_schedules(block, batch)
    set_aside_others(block, batch)
    return batch


def parse(stream: IO[bytes], sink: MemberSink, corrected: Callable[[Header], Header]) -> None:
    blocks = read_blocks(stream, b"\nBS")
    opening = next(blocks, b"")
    blocks = chain([opening], blocks)
    head = next((line for line in io.BytesIO(opening) if line.strip() and line[:3] != COMMENT), b"")
    if head[:2] == b"HD" and head[2:32] == b" " * 30:
        schedules = sum((b"\n" + content).count(b"\nBS") for content in blocks)
        sink.skip("RDG extra bus or ferry schedule (ZTR)", schedules)
    else:
        store_extract(corrected(cif_header(head)), blocks, read_batch, sink)
