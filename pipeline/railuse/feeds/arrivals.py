"""Look at inbox files, and parse the new ones into scratch files, several at a time. Nothing is stored."""

import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import ExitStack
from dataclasses import dataclass, field
from pathlib import Path

from railuse.feeds.files.inbox import FileVersion, InboxFile
from railuse.feeds.files.manifest import Outcome
from railuse.settings import Settings

MOST_READERS = 4
READER_BYTES = 2 * 10**9  # the memory for a full timetable or a national day's dump
AHEAD = 3  # files in hand for each reader, so that one large file does not hold the others up


@dataclass(frozen=True)
class Arrival:
    version: FileVersion
    digest: str | None  # unknown while it is being written
    known: bool = False  # the manifest has this version of it
    outcome: Outcome | None = None  # if it had to be read
    staged: dict[str, Path] = field(default_factory=dict)  # by their places in the lake
    scratch: ExitStack = field(default_factory=ExitStack)  # closing it removes those


def readers(settings: Settings) -> int:
    """A reader can keep two threads busy, so a limit on threads allows half as many."""
    cores = settings.threads // 2 if settings.threads else os.cpu_count() or 1
    return max(min(cores, settings.memory_bytes // READER_BYTES, MOST_READERS), 1)


def in_turn(
    look: Callable[[InboxFile], Arrival], files: Iterable[InboxFile], pool: ThreadPoolExecutor, ahead: int
) -> Iterator[tuple[InboxFile, Future[Arrival]]]:
    """Files come back in the order given, so the lake does not depend on which was read first."""
    pending: deque[tuple[InboxFile, Future[Arrival]]] = deque()
    for file in files:
        pending.append((file, pool.submit(look, file)))
        if len(pending) >= ahead:
            yield pending.popleft()
    yield from pending
