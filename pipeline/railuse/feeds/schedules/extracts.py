"""Stream an extract of either format: cut it into blocks, read those in parallel, and store them in order."""

import codecs
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import asdict
from typing import IO

import numpy as np
import pyarrow as pa

from railuse.errors import RailuseError
from railuse.feeds.files.staging import MemberSink, with_columns
from railuse.feeds.schedules.headers import Header
from railuse.feeds.schedules.records import Batch, short_hash
from railuse.feeds.schedules.tables import FULL_EXTRACTS, UPDATE_EXTRACTS
from railuse.lake.schema import Table

BLOCK_BYTES = 24 << 20
LONGEST_LINE = 16 << 20
SHORTEST_MEAN_LINE = 6  # each line takes a record's memory, however short it is
MOST_THREADS = 4  # more would only wait for the one thread that decompresses and writes
TRAILERS = {"cif": "ZZ", "json": "EOF"}

ReadBatch = Callable[[bytes, int], Batch]  # takes a block, and the number of its first line


def count_lines(content: bytes) -> int:
    return int(np.count_nonzero(np.frombuffer(content, np.uint8) == ord("\n")))


def read_blocks(stream: IO[bytes], boundary: bytes = b"\n") -> Iterator[bytes]:
    """Each block ends after a newline, and where it can, after the one that starts `boundary`."""
    rest = stream.read(len(codecs.BOM_UTF8)).removeprefix(codecs.BOM_UTF8)
    while more := stream.read(BLOCK_BYTES):
        end = more.rfind(boundary) + 1
        if not end and len(rest) > LONGEST_LINE and not (end := more.rfind(b"\n") + 1):
            raise RailuseError(f"a line is over {LONGEST_LINE >> 20} MB long.")
        if end:
            yield rest + memoryview(more)[:end]
        rest = more[end:] if end else rest + more
    if rest:
        yield rest if rest.endswith(b"\n") else rest + b"\n"


def read_batches(blocks: Iterable[bytes], read_batch: ReadBatch) -> Iterator[Batch]:
    """Only a few blocks are in hand at once, so memory does not grow with the extract."""
    threads, line = min(pa.cpu_count(), MOST_THREADS), 1
    with ThreadPoolExecutor(threads) as pool:
        running: deque[Future[Batch]] = deque()
        for content in blocks:
            if (lines := count_lines(content)) > max(len(content) / SHORTEST_MEAN_LINE, 100_000):
                raise RailuseError(f"the lines from {line:,} on are too short to be records.")
            running.append(pool.submit(read_batch, content, line))
            line += lines
            if len(running) > threads:
                yield running.popleft().result()
        while running:
            yield running.popleft().result()


def store_extract(header: Header, blocks: Iterable[bytes], read_batch: ReadBatch, sink: MemberSink) -> None:
    extract_id = short_hash(f"{sink.staging.digest} {sink.number}".encode())

    def add(table: Table, rows: pa.Table) -> None:
        ids, days = pa.repeat(extract_id, len(rows)), pa.repeat(header.first_day, len(rows))
        sink.add(table, with_columns(rows, extract_id=ids, service_date=days))

    file = f"{sink.staging.name}, member {sink.member}" if sink.member else sink.staging.name
    header_row = pa.Table.from_pylist([asdict(header) | {"file": file}])
    add(FULL_EXTRACTS if header.full else UPDATE_EXTRACTS, header_row)
    headers: list[int] = []
    ended = False
    for batch in read_batches(blocks, read_batch):
        if len(headers := headers + batch.headers) > 1:
            raise RailuseError(f"line {headers[1]} starts another extract. Give each its own file.")
        ended = ended if batch.ends is None else batch.ends
        for table, rows in batch.rows.items():
            add(table, rows)
        for reject in batch.rejects:
            sink.reject(*reject)
    if not ended:
        raise RailuseError(
            f"the last record is not the {TRAILERS[header.format]} trailer, so the extract is "
            "incomplete. None of it is used."
        )
