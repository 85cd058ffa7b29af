"""Take out of a file's earlier content what its new content replaces, and nothing else."""

import hashlib
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path

import numpy as np
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq

from railuse.feeds.files.manifest import Manifest
from railuse.feeds.files.staging import open_writer, with_columns
from railuse.feeds.history.spans import MessageTimes, covered
from railuse.feeds.schedules.tables import (
    EXTRACT_TABLES,
    FULL_EXTRACTS,
    UPDATE_EXTRACTS,
    VSTP_LOCATIONS,
    VSTP_SCHEDULES,
)
from railuse.feeds.tables import TD_MESSAGES, TRUST_MESSAGES
from railuse.lake.schema import Table
from railuse.lake.store import partition_day

# When a recorder would have received each message. TRUST's own `time` can be days from that.
CLOCKS = {
    TD_MESSAGES: pl.col("time"),
    TRUST_MESSAGES: pl.coalesce("sent_time", "time"),
    VSTP_SCHEDULES: pl.col("sent_time"),
}
FEED_NAMES = {TD_MESSAGES: "TD", TRUST_MESSAGES: "TRUST", VSTP_SCHEDULES: "VSTP"}


@dataclass
class Correction:
    manifest: Manifest
    old: str  # digests
    new: str
    scratch: Path

    def replace(self) -> list[str]:
        """Gives what was replaced, in words."""
        said = [self.replace_messages(table) for table in CLOCKS if self.share_days(table)]
        for table in filter(self.share_days, (FULL_EXTRACTS, UPDATE_EXTRACTS)):
            said += self.replace_extracts(table)
        return [text for text in said if text]

    def share_days(self, table: Table) -> bool:
        old, new = (
            [partition_day(key) for key in self.manifest.outcomes[each].pieces_of(table)]
            for each in (self.old, self.new)
        )
        return bool(old and new) and min(old) <= max(new) and min(new) <= max(old)

    def frames(self, digest: str, table: Table) -> Iterator[pl.DataFrame]:
        for key in self.manifest.outcomes[digest].pieces_of(table):
            yield pl.DataFrame(read_piece(self.manifest, key))

    def message_times(self, digest: str, table: Table) -> MessageTimes:
        columns = [
            frame.select(ms=CLOCKS[table].dt.epoch("ms"), hash=frame.hash_rows())
            for frame in self.frames(digest, table)
        ]
        rows = pl.concat(columns).sort("ms")
        return MessageTimes(rows["ms"].to_numpy(), rows["hash"].to_numpy())

    def replace_messages(self, table: Table) -> str | None:
        old, new = self.message_times(self.old, table), self.message_times(self.new, table)
        gone = covered(old, new)
        if not gone.any():
            return None
        times = pl.Series(np.unique(old.times[gone])).implode()
        self.remove(table, CLOCKS[table].dt.epoch("ms").is_in(times))
        if table is VSTP_SCHEDULES:
            left = [each for frame in self.frames(self.old, table) for each in frame["message_id"]]
            self.remove(VSTP_LOCATIONS, ~pl.col("message_id").is_in(left))
        first, last = (datetime.fromtimestamp(ms / 1000, UTC) for ms in old.times[gone][[0, -1]])
        lost = np.count_nonzero(~np.isin(old.hashes[gone], new.hashes))
        return (
            f"{gone.sum():,} {FEED_NAMES[table]} messages from {first:%F %T} to {last:%F %T} UTC "
            f"({lost:,} of them changed or gone)"
        )

    def replace_extracts(self, table: Table) -> list[str]:
        """An extract with another cut time is another extract."""
        old, new = (pl.concat(self.frames(each, table)) for each in (self.old, self.new))
        gone = old.join(new, ["format", "cut_time", "reference"], "semi", nulls_equal=True)
        for each in EXTRACT_TABLES if len(gone) else ():
            self.remove(each, pl.col("extract_id").is_in(gone["extract_id"].implode()))
        return [f"the timetable extract cut at {cut:%F %R} UTC" for cut in gone["cut_time"]]

    def remove(self, table: Table, unwanted: pl.Expr) -> None:
        """What is left of a piece takes a new name, since stages know it by its name."""
        outcome = self.manifest.outcomes[self.old]
        for key in outcome.pieces_of(table):
            rows = read_piece(self.manifest, key)
            kept = rows.filter(pl.DataFrame(rows).select(~unwanted).to_series().to_arrow())
            if len(kept) == len(rows):
                continue
            mark = hashlib.sha256(f"{key} {self.new}".encode()).hexdigest()[:12]
            rest = f"{key.rpartition('/')[0]}/{self.old}-{mark}.parquet"
            self.manifest.declare([key, rest])
            outcome.pieces.remove(key)
            outcome.lose(table.name, len(rows) - len(kept))
            if len(kept):
                write_piece(self.manifest, rest, kept, self.scratch)
                outcome.pieces.append(rest)


def read_piece(manifest: Manifest, key: str) -> pa.Table:
    return pq.ParquetFile(manifest.lake.storage.fetch(key)).read()


def write_piece(manifest: Manifest, key: str, rows: pa.Table, scratch: Path) -> None:
    with open_writer(scratch / "piece", rows.schema) as writer:
        writer.write_table(rows, 1 << 17)
    manifest.lake.storage.put(scratch / "piece", key)


def rename_extracts(manifest: Manifest, digest: str, name: str, scratch: Path) -> None:
    """Headers say which file they came from. No result depends on that, so their pieces keep their names."""
    outcome = manifest.outcomes[digest]
    for key in outcome.pieces_of(FULL_EXTRACTS) + outcome.pieces_of(UPDATE_EXTRACTS):
        rows = read_piece(manifest, key)
        names = [name + "".join(file.partition(", member ")[1:]) for file in rows["file"].to_pylist()]
        write_piece(manifest, key, with_columns(rows, file=names), scratch)
