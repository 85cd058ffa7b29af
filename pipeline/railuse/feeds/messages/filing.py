"""Store each distinct TD or TRUST message that a file gave, in order, under its UK date."""

from collections.abc import Iterable, Iterator
from itertools import groupby

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from railuse.feeds.files.staging import MemberSink
from railuse.feeds.files.streams import LimitError
from railuse.feeds.messages import clocks
from railuse.feeds.tables import TD_MESSAGES, TRUST_MESSAGES
from railuse.lake.database import Connection, query_text

GROUP_ROWS = 1 << 17
SORTED_VALUES = 28_000_000  # at a time, so that a sort need not spill however long the day
MOST_DAYS = 2000  # each is a pass over the file's messages
FEEDS = {"td": TD_MESSAGES, "trust": TRUST_MESSAGES}


def store_days(db: Connection, feed: str, sink: MemberSink) -> None:
    """The messages are in `<feed>_gathered`."""
    source = "td_gathered"
    if feed == "trust":
        source = "trust_timed"
        db.register("summer_times", clocks.summer_times())
        db.execute(f"CREATE OR REPLACE TEMP TABLE trust_clock AS {query_text('ingest/trust_clock')}")
        db.execute(f"CREATE OR REPLACE TEMP VIEW {source} AS {query_text('ingest/trust_timed')}")
    hours = dict(
        db.execute(f"SELECT time_ms // {clocks.HOUR}, count(*) FROM {source} GROUP BY ALL").fetchall()
    )
    if len(set(map(clocks.uk_day, hours))) > MOST_DAYS:
        raise LimitError(f"its messages fall on more than {MOST_DAYS:,} days. Split it by year")
    repeats = sum(hours.values())
    select = query_text(f"ingest/{feed}_messages")
    for day, own in groupby(sorted(hours), clocks.uk_day):
        ordered = (
            batch
            for span in spans({hour: hours[hour] for hour in own}, SORTED_VALUES // len(FEEDS[feed].columns))
            for batch in db.sql(select, params=span).to_arrow_reader(GROUP_ROWS)
        )
        for group in even_groups(ordered):
            sink.write((FEEDS[feed], day), group)
            repeats -= len(group)
    sink.skip(f"repeated {feed.upper()} messages", repeats)


def spans(counts: dict[int, int], rows: int) -> Iterator[dict[str, int]]:
    """Runs of whole hours that each hold about that many messages."""
    hours, turns = np.array(list(counts)), np.cumsum(list(counts.values())) // rows
    for run in np.split(hours, np.flatnonzero(np.diff(turns)) + 1):
        yield {"starts_ms": int(run[0]) * clocks.HOUR, "ends_ms": int(run[-1] + 1) * clocks.HOUR}


def repeated(rows: pa.Table) -> np.ndarray:
    """The places of the rows that equal the one before. Each column narrows the places left to compare."""
    places = np.flatnonzero(np.diff(rows["time"].to_numpy()) == 0) + 1
    for column in rows.columns[1:]:
        own, before = column.take(places), column.take(places - 1)
        same = pc.coalesce(pc.equal(own, before), pc.and_(own.is_null(), before.is_null()))
        places = places[same.to_numpy()]
    return places


def even_groups(ordered: Iterable[pa.RecordBatch]) -> Iterator[pa.Table]:
    """The distinct rows. Where DuckDB ends a batch depends on its threads, and the file must not."""
    held = pa.table({})
    for batch in ordered:
        # The last row so far is always still held, to be compared with the batch's first.
        held = pa.Table.from_batches([*held.to_batches(), batch]).combine_chunks()
        if len(repeats := repeated(held)):
            held = held.filter(~np.isin(np.arange(len(held)), repeats))
        while len(held) > GROUP_ROWS:
            yield held.slice(0, GROUP_ROWS)
            held = held.slice(GROUP_ROWS)
    if len(held):
        yield held
