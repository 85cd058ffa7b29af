"""Hold what one inbox file gives in scratch files, until it is known which of its members are sound."""

import itertools
from collections import Counter, defaultdict
from dataclasses import dataclass, field
from datetime import date
from functools import cache
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from railuse.feeds.files.manifest import Outcome
from railuse.feeds.tables import REJECTED_RECORDS
from railuse.lake.database import Connection, beside, connect, select_files
from railuse.lake.schema import Table

MAX_REJECTED_ROWS = 100_000  # stored for each file; all are counted
MAX_NOTES = 10
MAX_OPEN_FILES = 64
EXCERPT_LETTERS = 200

Partition = tuple[Table, date | None]


@cache
def arrow_schema(table: Table) -> pa.Schema:
    schema = beside(typing_connection()).sql(select_files(table, [])).to_arrow_table().schema
    return pa.schema(schema.field(column.name) for column in table.columns)


@cache
def typing_connection() -> Connection:
    return connect(threads=1)


def conform(table: Table, rows: pa.Table) -> pa.Table:
    """The declared columns in their declared types; one that is left out is null."""
    schema = arrow_schema(table)
    columns = [
        rows[each.name].cast(each.type) if each.name in rows.column_names else pa.nulls(len(rows), each.type)
        for each in schema
    ]
    return pa.table(columns, schema=schema)


def with_columns(rows: pa.Table, **columns: Any) -> pa.Table:
    return pa.table(dict(zip(rows.column_names, rows.columns, strict=True)) | columns)


def open_writer(file: Path, schema: pa.Schema) -> pq.ParquetWriter:
    """Rows are in order of time or of arrival, so the range of a text column would let no reader skip any."""
    ranged = [each.name for each in schema if each.type != pa.string()]
    return pq.ParquetWriter(file, schema, compression="zstd", compression_level=1, write_statistics=ranged)


@dataclass
class MemberSink:
    """Where a parser puts what it reads from one member of an inbox file."""

    staging: "Staging"
    member: str
    number: int  # tells the members of one file apart
    kinds: set[str] = field(default_factory=set)
    refused: bool = False
    files: list[tuple[Partition, Path]] = field(default_factory=list)
    writers: dict[Partition, pq.ParquetWriter] = field(default_factory=dict)
    rejections: list[tuple[int, str, str]] = field(default_factory=list)
    rejected: Counter[str] = field(default_factory=Counter)
    skipped: Counter[str] = field(default_factory=Counter)

    def add(self, table: Table, rows: pa.Table) -> None:
        """For a daily table the rows carry a `service_date` column."""
        if not table.daily:
            self.write((table, None), rows)
            return
        days = rows["service_date"].cast(pa.date32())
        distinct = pc.unique(days)
        for day in distinct:
            self.write((table, day.as_py()), rows.filter(pc.equal(days, day)) if len(distinct) > 1 else rows)

    def write(self, partition: Partition, rows: pa.Table) -> None:
        rows = conform(partition[0], rows)
        if partition not in self.writers:
            if len(self.writers) >= MAX_OPEN_FILES:
                self.close()
            self.files.append((partition, file := self.staging.new_file()))
            self.writers[partition] = open_writer(file, rows.schema)
        self.writers[partition].write_table(rows)

    def reject(self, position: int, reason: str, text: str = "") -> None:
        """Set a record aside. `position` is its line, row or message number, from 1."""
        self.rejected[reason] += 1
        self.staging.rejections_seen += 1
        if self.staging.rejections_seen <= MAX_REJECTED_ROWS:
            self.rejections.append(
                (position, reason, text[:EXCERPT_LETTERS].encode(errors="replace").decode())
            )

    def skip(self, reason: str, count: int) -> None:
        """Count sound records that nothing uses."""
        if count:
            self.skipped[reason] += int(count)

    def note(self, text: str) -> None:
        self.staging.notes[located(self.member, text)] = None

    def close(self) -> None:
        while self.writers:
            self.writers.popitem()[1].close()


def located(member: str, text: str) -> str:
    """A message, less the file's name that goes before it."""
    return f", member {member}: {text}" if member else f": {text}"


@dataclass
class Staging:
    name: str
    digest: str
    folder: Path
    sinks: list[MemberSink] = field(default_factory=list)
    notes: dict[str, None] = field(default_factory=dict)  # each once, in order
    rejections_seen: int = 0
    uses_settings: bool = False  # other feed settings could have given another outcome
    numbers: itertools.count = field(default_factory=itertools.count)

    def new_file(self, suffix: str = "") -> Path:
        return self.folder / f"{next(self.numbers)}{suffix}"

    def sink(self, member: str = "") -> MemberSink:
        self.sinks.append(MemberSink(self, member, len(self.sinks)))
        return self.sinks[-1]

    def finish(self, stem: str, outcome: Outcome) -> dict[str, Path]:
        """Fill in the outcome, and give each finished file by the place in the lake that it should take."""
        sinks = [sink for sink in self.sinks if not sink.refused]
        sinks.append(self.rejections_of(sinks))
        shares: dict[Partition, list[Path]] = defaultdict(list)
        rejected: Counter[str] = Counter()
        skipped: Counter[str] = Counter()
        for sink in sinks:
            sink.close()
            rejected.update(sink.rejected)
            skipped.update(sink.skipped)
            for partition, file in sink.files:
                shares[partition].append(file)
        staged = {}
        for (table, day), files in shares.items():
            if table is not REJECTED_RECORDS:
                rows = sum(pq.read_metadata(file).num_rows for file in files)
                outcome.records[table.name] = outcome.records.get(table.name, 0) + rows
            if day:
                outcome.pieces.append(f"{table.name}/service_date={day}/{stem}.parquet")
                staged[outcome.pieces[-1]] = self.joined(files)
            else:
                parts = {f"_state/ingest/parts/{stem}.{n}.{table.name}": file for n, file in enumerate(files)}
                outcome.parts[table.name] = list(parts)
                staged |= parts
        outcome.kinds = sorted({kind for sink in sinks for kind in sink.kinds})
        outcome.rejected, outcome.skipped = dict(rejected), dict(skipped)
        outcome.notes = abridged(list(self.notes))
        return staged

    def rejections_of(self, sinks: list[MemberSink]) -> MemberSink:
        rows: list[dict[str, Any]] = [
            {"member": sink.member or None, "position": position, "reason": reason, "text": text}
            for sink in sinks
            for position, reason, text in sink.rejections
        ]
        sink = self.sink()
        if rows:
            first = min(rows, key=lambda row: (row["member"] or "", row["position"]))
            others = sum(each.rejected.total() for each in sinks) - 1
            more = f", and so are {others:,} more; see rejected_records" if others else ""
            quoted = f": {first['text'][:80]!r}" if first["text"] else ""
            text = f"line {first['position']} is set aside ({first['reason']}){quoted}{more}"
            self.notes = {located(first["member"], text): None} | self.notes
            sink.add(REJECTED_RECORDS, pa.Table.from_pylist(rows))
        return sink

    def joined(self, files: list[Path]) -> Path:
        if len(files) == 1:
            return files[0]
        whole = self.new_file()
        with open_writer(whole, pq.read_schema(files[0])) as writer:
            for file in files:
                for batch in pq.ParquetFile(file).iter_batches(1 << 17):
                    writer.write_batch(batch.cast(writer.schema))
        return whole


def abridged(messages: list[str]) -> list[str]:
    messages = list(dict.fromkeys(messages))
    more = len(messages) - MAX_NOTES
    return messages[:MAX_NOTES] + [f": and {more:,} more like these"] * (more > 0)
