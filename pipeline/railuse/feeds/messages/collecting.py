"""Gather the TD, TRUST and VSTP messages of one inbox file, and store each distinct one under its UK date."""

from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass, field
from functools import partial
from typing import TYPE_CHECKING, Any

import duckdb
import numpy as np
import orjson
import pyarrow as pa
import pyarrow.compute as pc

from railuse.engine.workspace import QueryError, Workspace
from railuse.feeds.files.staging import MemberSink, Staging, with_columns
from railuse.feeds.files.streams import Blocks
from railuse.feeds.graphs import DUMPS
from railuse.feeds.messages import clocks
from railuse.feeds.messages.envelopes import PREFIXES, unwrapped
from railuse.feeds.messages.filing import FEEDS, store_days
from railuse.feeds.messages.framing import Frames, frames
from railuse.feeds.messages.gathering import SLICE_ROWS, Gathering, sliced
from railuse.lake.database import Connection
from railuse.settings.feeds import FeedSettings

if TYPE_CHECKING:
    from railuse.feeds.messages.log_times import LogTimes

BATCH_BYTES = 32 << 20
THREADS = "SELECT current_setting('threads')"
SIGNALLING = "S-class TD messages"

NAMES = ("signalling", "td", "trust", "vstp", "flat")
# The prefixes sort nearly every message, and the slower patterns see only what is left.
PATTERNS = (
    ("td", r'^\{\s*"C[A-Z]_MSG"'),
    ("signalling", r'^\{\s*"S[A-Z]_MSG"'),
    ("vstp", r'^\{\s*"VSTPCIFMsgV1"'),
    ("trust", r'^\{"header"|"body"\s*:\s*\{'),
)


@dataclass
class Messages:
    db: Connection
    settings: FeedSettings
    staging: Staging
    add_flat: Callable[["Messages", pa.Table], None]  # takes the texts that a logger has flattened
    members: set[int] = field(default_factory=set)
    waiting: dict[str, list[pa.Table]] = field(default_factory=dict)  # undecoded texts, by form
    waiting_bytes: int = 0
    gathered: dict[str, Gathering] = field(default_factory=dict)  # decoded rows, by feed
    faults: list[tuple[pa.Table, str]] = field(default_factory=list)  # texts to reject, and why
    logs: dict[int, "LogTimes"] = field(default_factory=dict)  # how each logged member writes its dates
    shifted: int = 0
    decoder: ThreadPoolExecutor = field(default_factory=lambda: ThreadPoolExecutor(1))
    decoding: Future[None] | None = None

    def has_read(self, sink: MemberSink) -> bool:
        return sink.number in self.members

    def read(self, blocks: Blocks, sink: MemberSink) -> None:
        self.members.add(sink.number)
        for found in frames(blocks, sink, self.settings.max_line_mb):
            self.sort(unwrapped(found, sink), sink)
            if self.waiting_bytes > BATCH_BYTES:
                self.decode(alongside=True)

    def sort(self, found: Frames, sink: MemberSink) -> None:
        """Hold each message under its form. Those of one form stay in order of arrival."""
        texts = pa.table(
            {
                "text": found.texts,
                "member": np.full(len(found.texts), sink.number, np.int32),
                "line": found.lines,
            }
        )
        forms = np.full(len(texts), NAMES.index("flat"), np.int8)
        for form, prefix in PREFIXES.items():
            forms[pc.starts_with(found.texts, prefix).to_numpy(zero_copy_only=False)] = NAMES.index(form)
        for form, pattern in PATTERNS:
            if len(left := np.flatnonzero(forms == NAMES.index("flat"))):
                matches = pc.match_substring_regex(found.texts.take(left), pattern)
                forms[left[matches.to_numpy(zero_copy_only=False)]] = NAMES.index(form)
        for number, count in enumerate(np.bincount(forms).tolist()):
            if (form := NAMES[number]) == "signalling":
                sink.skip(SIGNALLING, count)
            elif count:
                own = texts if count == len(texts) else texts.filter(forms == number)
                self.waiting.setdefault(form, []).append(own)
                self.waiting_bytes += own.nbytes
                sink.kinds.update([form.upper()] if form != "flat" else [])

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
            if form in FEEDS:
                self.on_valid(partial(self.add_dumped, form), pa.concat_tables(tables))
            elif form == "vstp":
                self.gather(form, pa.concat_tables(tables))
            else:
                self.staging.uses_settings = True
                self.on_valid(partial(self.add_flat, self), pa.concat_tables(tables))

    def on_valid(self, decode: Callable[[pa.Table], None], texts: pa.Table) -> None:
        """Only if decoding fails is each text checked, and the invalid ones set aside."""
        try:
            decode(texts)
        except (duckdb.InvalidInputException, QueryError):
            valid = self.ask("SELECT json_valid(text) FROM texts", texts)[0]
            self.reject(texts.filter(pc.invert(valid)), "not valid JSON")
            decode(texts.filter(valid))

    def ask(self, select: str, texts: pa.Table, **parameters: Any) -> pa.Table:
        return Workspace(self.db, DUMPS).arrow(select, texts=sliced(texts), **parameters)

    def add_dumped(self, feed: str, texts: pa.Table) -> None:
        self.keep(feed, self.ask(FEEDS[feed].checked, texts), texts)

    def keep(self, feed: str, rows: pa.Table, texts: pa.Table) -> None:
        """Gather the sound messages among `rows`, which has a row for each row of `texts`."""
        rows = rows.append_column("member", texts["member"])
        if rows["fault"].null_count < len(rows):
            for fault in pc.unique(rows["fault"].drop_null()):
                self.reject(texts.filter(pc.equal(rows["fault"], fault)), fault.as_py())
            rows = rows.filter(rows["fault"].is_null())
        rows = rows.drop_columns("fault")
        if feed == "td":
            times = rows["time_ms"].to_numpy()
            if (shifts := clocks.day_shifts(times)).any():
                rows = with_columns(rows, time_ms=times + shifts)
                self.shifted += int(np.count_nonzero(shifts))
        self.gather(feed, rows)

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
            store_days(self.db, feed, sink)
        for log_times in self.logs.values():
            log_times.warn()
        if self.shifted:
            sink.note(f"TD stamps near midnight that were a day out, and are put right: {self.shifted:,}")

    def discard(self) -> None:
        self.decoder.shutdown()
        for gathering in self.gathered.values():
            gathering.discard()
