"""Store each distinct TD or TRUST message that a file gave, in order, under its UK date."""

from collections.abc import Iterator
from datetime import timedelta

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from railuse.feeds import clocks
from railuse.feeds.staging import MemberSink
from railuse.feeds.tables import TD_MESSAGES, TRUST_MESSAGES
from railuse.lake.database import Connection, query_text

GROUP_ROWS = 1 << 17
FEEDS = {"td": TD_MESSAGES, "trust": TRUST_MESSAGES}


def store_days(db: Connection, feed: str, sink: MemberSink) -> None:
    """The messages are in `<feed>_gathered`."""
    source = "td_gathered"
    if feed == "trust":
        source = "trust_timed"
        db.register("summer_times", clocks.summer_times())
        db.execute(f"CREATE OR REPLACE TEMP TABLE trust_clock AS {query_text('feeds/trust_clock')}")
        db.execute(f"CREATE OR REPLACE TEMP VIEW {source} AS {query_text('feeds/trust_timed')}")
    hours = dict(
        db.execute(f"SELECT time_ms // {clocks.HOUR}, count(*) FROM {source} GROUP BY ALL").fetchall()
    )
    repeats = sum(hours.values())
    for day in sorted(set(map(clocks.uk_day, hours))):
        span = {"starts_ms": clocks.day_start(day), "ends_ms": clocks.day_start(day + timedelta(1))}
        ordered = db.sql(query_text(f"feeds/{feed}_messages"), params=span).to_arrow_reader(GROUP_ROWS)
        for group in even_groups(ordered):
            sink.write((FEEDS[feed], day), group)
            repeats -= len(group)
    sink.skip(f"repeated {feed.upper()} messages", repeats)


def repeated(rows: pa.Table) -> np.ndarray:
    """The places of the rows that equal the one before. Each column narrows the places left to compare."""
    places = np.flatnonzero(np.diff(rows["time"].to_numpy()) == 0) + 1
    for column in rows.columns[1:]:
        own, before = column.take(places), column.take(places - 1)
        same = pc.coalesce(pc.equal(own, before), pc.and_(own.is_null(), before.is_null()))
        places = places[same.to_numpy()]
    return places


def even_groups(ordered: pa.RecordBatchReader) -> Iterator[pa.Table]:
    """The distinct rows. Where DuckDB ends a batch depends on its threads, and the file must not."""
    held = ordered.schema.empty_table()
    for batch in ordered:
        # The last row so far is always still held, to be compared with the batch's first.
        held = pa.concat_tables([held, pa.table(batch)]).combine_chunks()
        if len(repeats := repeated(held)):
            held = held.filter(~np.isin(np.arange(len(held)), repeats))
        while len(held) > GROUP_ROWS:
            yield held.slice(0, GROUP_ROWS)
            held = held.slice(GROUP_ROWS)
    if len(held):
        yield held
