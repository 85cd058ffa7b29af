"""Gather the TD, TRUST and VSTP messages of one inbox file, and store each distinct one under its UK date."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import timedelta
from typing import Any

import duckdb
import numpy as np
import orjson
import pyarrow as pa
import pyarrow.compute as pc

from railuse.feeds import clocks
from railuse.feeds.framing import frames
from railuse.feeds.settings import FeedSettings
from railuse.feeds.staging import MemberSink, Staging
from railuse.feeds.streams import Blocks
from railuse.feeds.tables import TD_MESSAGES, TRUST_MESSAGES
from railuse.lake.database import Connection, query_text

BATCH_BYTES = 32 << 20
SLICE_ROWS = 16_384  # DuckDB gives each slice of a batch to a thread
GROUP_ROWS = 1 << 17
FEEDS = {"td": TD_MESSAGES, "trust": TRUST_MESSAGES}
SIGNALLING = "S-class TD messages"

# Tried in order. The plain prefixes sort nearly every message, and the patterns see only what is left.
FORMS = (
    ("signalling", pc.starts_with, '{"SF_MSG"'),
    ("td", pc.starts_with, '{"CA_MSG"'),
    ("trust", pc.starts_with, '{"header"'),
    ("td", pc.match_substring_regex, r'^\{\s*"C[A-Z]_MSG"'),
    ("signalling", pc.match_substring_regex, r'^\{\s*"S[A-Z]_MSG"'),
    ("vstp", pc.match_substring_regex, r'"VSTPCIFMsgV1"\s*:'),
    ("trust", pc.match_substring_regex, r'"body"\s*:\s*\{'),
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
    gathered: set[str] = field(default_factory=set)  # feeds that have a table `<feed>_gathered`

    def has_read(self, sink: MemberSink) -> bool:
        return sink.number in self.members

    def read(self, blocks: Blocks, sink: MemberSink) -> None:
        self.members.add(sink.number)
        for found in frames(blocks, sink, self.settings.max_line_mb):
            members = np.full(len(found.lines), sink.number, np.int32)
            rest = pa.table({"member": members, "line": found.lines, "text": found.texts})
            for form, test, pattern in FORMS:
                if len(rest) and pc.any(matches := test(rest["text"], pattern)).as_py():
                    if form == "signalling":
                        sink.kinds.add("TD")
                        sink.skip(SIGNALLING, pc.sum(matches).as_py())
                    else:
                        sink.kinds.add(form.upper())
                        self.hold(form, rest if pc.all(matches).as_py() else rest.filter(matches))
                    rest = rest.filter(pc.invert(matches))
            if len(rest):
                self.hold("flat", rest)
            if self.waiting_bytes > BATCH_BYTES:
                self.decode()

    def hold(self, form: str, texts: pa.Table) -> None:
        self.waiting.setdefault(form, []).append(texts)
        self.waiting_bytes += texts.nbytes

    def decode(self) -> None:
        """Members are decoded together, because an archive has a small one for every minute."""
        waiting, self.waiting, self.waiting_bytes = self.waiting, {}, 0
        for form, tables in waiting.items():
            texts = pa.concat_tables(tables)
            if form == "vstp":
                self.show("texts", texts)
                self.gather(form, "FROM texts")
                continue
            try:
                self.decode_form(form, texts)
            except duckdb.InvalidInputException:
                self.show("texts", texts)
                valid = self.db.sql("SELECT json_valid(text) FROM texts").to_arrow_table()[0]
                self.reject(texts.filter(pc.invert(valid)), "not valid JSON")
                self.decode_form(form, texts.filter(valid))

    def decode_form(self, form: str, texts: pa.Table) -> None:
        self.show("texts", texts)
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
                self.staging.notes.append(": TD stamps near midnight that were a day out are put right")
        self.show("decoded", rows)
        self.gather(feed, "SELECT * EXCLUDE (fault) FROM decoded")

    def show(self, name: str, rows: pa.Table) -> None:
        self.db.register(name, pa.Table.from_batches(rows.to_batches(SLICE_ROWS), rows.schema))

    def gather(self, feed: str, select: str) -> None:
        table = f"{feed}_gathered"
        self.db.execute(
            f"INSERT INTO {table} {select}" if feed in self.gathered else f"CREATE TABLE {table} AS {select}"
        )
        self.gathered.add(feed)

    def reject(self, texts: pa.Table, reason: str) -> None:
        for batch in texts.to_batches(SLICE_ROWS):
            for row in batch.to_pylist():
                self.staging.sinks[row["member"]].reject(row["line"], reason, row["text"])

    def settle(self, feed: str) -> bool:
        """Decode what waits and drop what came from refused members. Tells whether the feed was seen."""
        self.decode()
        refused = [sink.number for sink in self.staging.sinks if sink.refused]
        if refused and feed in self.gathered:
            self.db.execute(f"DELETE FROM {feed}_gathered WHERE member IN ?", [refused])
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
                for batch in self.db.sql(select, params=span).to_arrow_reader(GROUP_ROWS):
                    sink.write((FEEDS[feed], day), pa.table(batch))
                    repeats -= len(batch)
            sink.skip(f"repeated {feed.upper()} messages", repeats)

    def discard(self) -> None:
        for feed in self.gathered:
            self.db.execute(f"DROP TABLE {feed}_gathered; DROP TABLE IF EXISTS {feed}_timed")
