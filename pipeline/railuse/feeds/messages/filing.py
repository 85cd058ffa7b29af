"""Store each distinct TD or TRUST message that a file gave, in order, under its UK date."""

from collections.abc import Generator, Iterable, Iterator
from contextlib import closing
from itertools import groupby
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from railuse.engine.workspace import Workspace
from railuse.feeds.files.staging import MemberSink
from railuse.feeds.files.streams import LimitError
from railuse.feeds.graphs import FILING
from railuse.feeds.messages import clocks
from railuse.feeds.tables import TD_MESSAGES, TRUST_MESSAGES
from railuse.lake.database import Connection
from railuse.lake.schema import Table

GROUP_ROWS = 1 << 17
SORTED_VALUES = 28_000_000  # at a time, so that a sort need not spill however long the day
MOST_DAYS = 2000  # each is a pass over the file's messages


class Feed(NamedTuple):
    table: Table
    checked: str  # the SELECT of a batch's messages, each with any fault
    timed: str  # the name of a whole file's, with true times
    in_order: str  # the SELECT of some hours of those


FEEDS = {
    "td": Feed(TD_MESSAGES, "FROM td_rows", "td_gathered", "FROM td_in_order"),
    "trust": Feed(TRUST_MESSAGES, "FROM trust_rows", "trust_timed", "FROM trust_in_order"),
}


def store_days(db: Connection, name: str, sink: MemberSink) -> None:
    """The messages are in `<name>_gathered`."""
    feed, work = FEEDS[name], Workspace(db, FILING)
    with work.given(summer_times=clocks.summer_times()):
        hours = dict(work.rows(f"SELECT time_ms // {clocks.HOUR}, count(*) FROM {feed.timed} GROUP BY ALL"))
        if len(set(map(clocks.uk_day, hours))) > MOST_DAYS:
            raise LimitError(f"its messages fall on more than {MOST_DAYS:,} days. Split it by year")
        repeats = sum(hours.values())
        for day, own in groupby(sorted(hours), clocks.uk_day):
            with closing(in_order(work, feed, {hour: hours[hour] for hour in own})) as batches:
                for group in even_groups(batches):
                    sink.write((feed.table, day), group)
                    repeats -= len(group)
    sink.skip(f"repeated {name.upper()} messages", repeats)


def in_order(work: Workspace, feed: Feed, counts: dict[int, int]) -> Generator[pa.RecordBatch, None, None]:
    """The messages of the hours that are counted, sorted a few whole hours at a time."""
    hours, rows = np.array(list(counts)), SORTED_VALUES // len(feed.table.columns)
    for run in np.split(hours, np.flatnonzero(np.diff(np.cumsum(list(counts.values())) // rows)) + 1):
        with work.given(starts_ms=int(run[0]) * clocks.HOUR, ends_ms=int(run[-1] + 1) * clocks.HOUR):
            yield from work.relation(feed.in_order).to_arrow_reader(GROUP_ROWS)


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
