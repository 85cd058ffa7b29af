"""Gather the TD, TRUST and VSTP messages of one inbox file, and store each distinct one under its UK date."""

from collections.abc import Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass, field
from datetime import timedelta
from typing import Any

import duckdb
import numpy as np
import orjson
import pyarrow as pa
import pyarrow.compute as pc

from railuse.feeds import clocks
from railuse.feeds.framing import Frames, frames
from railuse.feeds.gathering import SLICE_ROWS, Gathering, show
from railuse.feeds.settings import FeedSettings
from railuse.feeds.staging import MemberSink, Staging
from railuse.feeds.streams import Blocks
from railuse.feeds.tables import TD_MESSAGES, TRUST_MESSAGES
from railuse.lake.database import Connection, query_text

BATCH_BYTES = 32 << 20
GROUP_ROWS = 1 << 17
FEEDS = {"td": TD_MESSAGES, "trust": TRUST_MESSAGES}
THREADS = "SELECT current_setting('threads')"
SIGNALLING = "S-class TD messages"

NAMES = ("signalling", "td", "trust", "vstp", "flat")
# The prefixes sort nearly every message, and the slower patterns see only what is left.
PREFIXES = (("signalling", '{"SF_MSG"'), ("td", '{"CA_MSG"'), ("trust", '{"header"'))
PATTERNS = (
    ("td", r'^\{\s*"C[A-Z]_MSG"'),
    ("signalling", r'^\{\s*"S[A-Z]_MSG"'),
    ("vstp", r'"VSTPCIFMsgV1"\s*:'),
    ("trust", r'"body"\s*:\s*\{'),
)


@dataclass
class Messages:
    db: Connection
    settings: FeedSettings
    staging: Staging
    uses_settings: bool = False
    members: set[int] = field(default_factory=set)
    waiting: dict[str, list[pa.Table]] = field(default_factory=dict)  # undecoded texts, by form
    waiting_bytes: int = 0
    gathered: dict[str, Gathering] = field(default_factory=dict)  # decoded rows, by feed
    faults: list[tuple[pa.Table, str]] = field(default_factory=list)  # texts to reject, and why
    shifted: int = 0
    decoder: ThreadPoolExecutor = field(default_factory=lambda: ThreadPoolExecutor(1))
    decoding: Future[None] | None = None

    def has_read(self, sink: MemberSink) -> bool:
        return sink.number in self.members

    def read(self, blocks: Blocks, sink: MemberSink) -> None:
        self.members.add(sink.number)
        for found in frames(blocks, sink, self.settings.max_line_mb):
            self.sort(found, sink)
            if self.waiting_bytes > BATCH_BYTES:
                self.decode(alongside=True)

    def sort(self, found: Frames, sink: MemberSink) -> None:
        """Hold each message under its form. Those of one form stay in order of arrival."""
        members = np.full(len(found.lines), sink.number, np.int32)
        texts = pa.table({"member": members, "line": found.lines, "text": found.texts})
        forms = np.full(len(texts), NAMES.index("flat"), np.int8)
        for form, prefix in PREFIXES:
            forms[pc.starts_with(found.texts, prefix).to_numpy(zero_copy_only=False)] = NAMES.index(form)
        for form, pattern in PATTERNS:
            if len(left := np.flatnonzero(forms == NAMES.index("flat"))):
                matches = pc.match_substring_regex(found.texts.take(left), pattern)
                forms[left[matches.to_numpy(zero_copy_only=False)]] = NAMES.index(form)
        for number, count in enumerate(np.bincount(forms).tolist()):
            if (form := NAMES[number]) == "signalling":
                sink.skip(SIGNALLING, count)
            elif count:
                self.hold(form, texts if count == len(texts) else texts.filter(forms == number))
                sink.kinds.update([form.upper()] if form != "flat" else [])

    def hold(self, form: str, texts: pa.Table) -> None:
        self.waiting.setdefault(form, []).append(texts)
        self.waiting_bytes += texts.nbytes

    def decode(self, *, alongside: bool = False) -> None:
        """Members are decoded together, because an archive has a small one for every minute.

        With a second thread, one batch is decoded alongside the unpacking and framing of the next.
        """
        self.catch_up()
        waiting, self.waiting, self.waiting_bytes = self.waiting, {}, 0
        if alongside and "flat" not in waiting and self.db.sql(THREADS).fetchall()[0][0] > 1:
            self.decoding = self.decoder.submit(self.decode_batch, waiting)
        else:
            self.decode_batch(waiting)
            self.catch_up()

    def catch_up(self) -> None:
        """Call before using the database. Only the reading thread tells the sinks, so the order is fixed."""
        if decoding := self.decoding:
            self.decoding = None
            decoding.result()
        for texts, reason in self.faults:
            for batch in texts.to_batches(SLICE_ROWS):
                for row in batch.to_pylist():
                    self.staging.sinks[row["member"]].reject(row["line"], reason, row["text"])
        self.faults.clear()

    def decode_batch(self, waiting: dict[str, list[pa.Table]]) -> None:
        for form, tables in waiting.items():
            texts = pa.concat_tables(tables)
            if form == "vstp":
                self.gather(form, texts)
                continue
            try:
                self.decode_form(form, texts)
            except duckdb.InvalidInputException:
                show(self.db, "texts", texts)
                valid = self.db.sql("SELECT json_valid(text) FROM texts").to_arrow_table()[0]
                self.reject(texts.filter(pc.invert(valid)), "not valid JSON")
                self.decode_form(form, texts.filter(valid))

    def decode_form(self, form: str, texts: pa.Table) -> None:
        show(self.db, "texts", texts)
        if form in FEEDS:
            self.add(form, query_text(f"feeds/{form}_fields"), texts)
        else:
            from railuse.feeds.logs import add_flat_messages

            self.uses_settings = True
            add_flat_messages(self, texts)

    def add(self, feed: str, fields: str, texts: pa.Table) -> None:
        """Keep the messages of the SELECT `fields`, which has a row for each row of `texts`."""
        self.db.execute(f"CREATE OR REPLACE TEMP VIEW fields AS {fields}")
        rows = self.db.sql(query_text(f"feeds/{feed}_rows")).to_arrow_table()
        rows = rows.append_column("member", texts["member"])
        if rows["fault"].null_count < len(rows):
            for fault in pc.unique(rows["fault"].drop_null()):
                self.reject(texts.filter(pc.equal(rows["fault"], fault)), fault.as_py())
            rows = rows.filter(rows["fault"].is_null())
        if feed == "td":
            times = rows["time_ms"].to_numpy()
            shifts = clocks.day_shifts(times)
            if shifts.any():
                rows = rows.set_column(
                    rows.column_names.index("time_ms"), "time_ms", pa.array(times + shifts)
                )
                self.shifted += int(np.count_nonzero(shifts))
        self.gather(feed, rows.drop_columns("fault"))

    def gather(self, feed: str, rows: pa.Table) -> None:
        self.gathered.setdefault(feed, Gathering(self.db, f"{feed}_gathered")).add(rows)

    def reject(self, texts: pa.Table, reason: str) -> None:
        self.faults.append((texts, reason))

    def settle(self, feed: str) -> bool:
        """Decode what waits and drop what came from refused members. Tells whether the feed was seen."""
        self.decode()
        if feed in self.gathered:
            self.gathered[feed].settle([sink.number for sink in self.staging.sinks if sink.refused])
        return feed in self.gathered

    def store_vstp(self, sink: MemberSink) -> None:
        if self.settle("vstp"):
            from railuse.feeds.schedules import vstp

            vstp.parse(self.vstp_values(), sink)

    def vstp_values(self) -> Iterator[dict[str, Any]]:
        for batch in self.db.sql("FROM vstp_gathered").to_arrow_reader(1024):
            for row in batch.to_pylist():
                try:
                    yield orjson.loads(row["text"])
                except orjson.JSONDecodeError:
                    self.staging.sinks[row["member"]].reject(row["line"], "not valid JSON", row["text"])

    def store(self, sink: MemberSink) -> None:
        for feed in filter(self.settle, FEEDS):
            self.db.register("summer_times", clocks.summer_times())
            if feed == "trust":
                self.db.execute(f"CREATE TABLE trust_timed AS {query_text('feeds/trust_timed')}")
            source = "trust_timed" if feed == "trust" else "td_gathered"
            hours = self.db.execute(f"SELECT time_ms // {clocks.HOUR}, count(*) FROM {source} GROUP BY ALL")
            counts = dict(hours.fetchall())
            repeats = sum(counts.values())
            select = query_text(f"feeds/{feed}_messages")
            for day in sorted(set(map(clocks.uk_day, counts))):
                span = {"starts_ms": clocks.day_start(day), "ends_ms": clocks.day_start(day + timedelta(1))}
                for batch in even_groups(self.db.sql(select, params=span).to_arrow_reader(GROUP_ROWS)):
                    sink.write((FEEDS[feed], day), batch)
                    repeats -= len(batch)
            sink.skip(f"repeated {feed.upper()} messages", repeats)
        if self.shifted:
            sink.note(f"TD stamps near midnight that were a day out, and are put right: {self.shifted:,}")

    def discard(self) -> None:
        self.decoder.shutdown()
        for gathering in self.gathered.values():
            gathering.discard()
        if "trust" in self.gathered:
            self.db.execute("DROP TABLE IF EXISTS trust_timed")


def even_groups(batches: pa.RecordBatchReader) -> Iterator[pa.Table]:
    """Where DuckDB ends a batch depends on its threads, and the file must not."""
    held = batches.schema.empty_table()
    for batch in batches:
        held = pa.concat_tables([held, pa.table(batch)])
        while len(held) >= GROUP_ROWS:
            yield held.slice(0, GROUP_ROWS).combine_chunks()
            held = held.slice(GROUP_ROWS)
    if len(held):
        yield held.combine_chunks()
