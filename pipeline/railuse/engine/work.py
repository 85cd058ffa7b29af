"""What a stage is handed: its graph of queries, and somewhere to leave its outputs and remarks."""

import pkgutil
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import date
from pathlib import Path
from threading import Lock
from typing import Any, TypeVar

import pyarrow as pa

from railuse.engine.stage import Stage
from railuse.engine.workspace import Workspace
from railuse.errors import RailuseError
from railuse.lake.batches import BatchWriter
from railuse.lake.database import Connection
from railuse.lake.schema import Table
from railuse.lake.write import check_file, stage_file
from railuse.settings import Settings

MOST_BATCHES = 4  # at once; beyond this, writing them is the limit
Item = TypeVar("Item")
Result = TypeVar("Result")

_shared: dict[str, tuple[Lock, dict[object, Any]]] = {}


@dataclass(kw_only=True)
class Work(Workspace):
    """An output is the query of its name, unless the stage's Python does `write` or `start` it."""

    day: date  # meaningless to a stage that is not daily
    settings: Settings  # only those that the stage declares
    scratch: Path = Path()  # where outputs are staged
    counts: dict[str, int] = field(default_factory=dict)  # for the closing summary; they add up over days
    notes: list[str] = field(default_factory=list)  # missing inputs and other warnings, for the user
    writers: dict[str, BatchWriter] = field(default_factory=dict)
    written: dict[str, int] = field(default_factory=dict)  # the rows of each finished output
    digests: dict[str, object] = field(default_factory=dict)  # of each input's content, by its name in SQL
    cores_taken: Callable[[], int] = lambda: 0  # by other builds, at this moment
    threads: int = field(init=False)  # that the connection has now
    most_threads: int = field(init=False)

    def __post_init__(self) -> None:
        super().__post_init__()
        [(self.most_threads,)] = self.db.execute("SELECT current_setting('threads')").fetchall()
        self.threads = self.most_threads

    def free_cores(self) -> int:
        return max(self.most_threads - max(self.cores_taken(), 0), 1)

    def make_room(self) -> None:
        """Threads that fight for a core cost a tenth more than they gain."""
        if (threads := self.free_cores()) != self.threads:
            self.db.execute(f"SET threads = {threads}")
            self.threads = threads

    def shared(
        self, name: str, reads: Iterable[str], make: Callable[[], Result], keep: Sequence[str] = ()
    ) -> Result:
        """A value made once in a process, for as long as the inputs behind what it `reads` are the same.

        The rows of the queries to `keep` come with it. Builds on other threads get the same object, and the
        last two of each name are held.
        """
        if not self.digests:
            return make()
        behind = {each for read in reads for each in self.graph.upstream.get(read, [read])}
        key = tuple(self.digests[each] for each in sorted(behind & self.digests.keys()))
        lock, kept = _shared.setdefault(name, (Lock(), {}))
        with lock:
            kept[key] = kept.pop(key) if key in kept else (make(), {q: self.arrow(f"FROM {q}") for q in keep})
            if len(kept) > 2:
                del kept[next(iter(kept))]
            value, tables = kept[key]
        for query in (query for query in keep if query not in self.held):
            with self.shown(tables[query]) as rows:
                self.db.execute(f'CREATE TEMP TABLE "{query}" AS FROM {rows}')
            self.hold(query, "TABLE")
        return value

    @contextmanager
    def shown(self, rows: pa.Table) -> Iterator[str]:
        self.db.register("shown_rows", rows)
        yield "shown_rows"
        self.db.unregister("shown_rows")

    def write(self, table: Table, rows: Any) -> None:
        """Make an output from Arrow data or a dict of arrays, in any order."""
        with self.shown(pa.table(rows)) as source:
            self.written[table.name] = stage_file(self.db, table, self.scratch / table.name, source)

    def start(self, *tables: Table) -> None:
        """Open outputs that are made in order, a batch at a time, and go straight to their files."""
        self.writers |= {
            table.name: BatchWriter(self.db, table, self.scratch / table.name) for table in tables
        }

    def append(self, table: Table, rows: pa.Table) -> None:
        self.writers[table.name].write(rows)

    def finish(self, table: Table) -> int:
        """Leave an output, checked, in the scratch folder, and give its rows."""
        if table.name in self.written:
            return self.written[table.name]
        file = self.scratch / table.name
        if table.name in self.writers:
            self.make_room()
            self.writers[table.name].close()
            return check_file(self.db, table, file)
        if table.name not in self.graph.asks:
            raise RailuseError(f"there is no query {table.name}.sql, and no Python writes that table.")
        self.make(table.name)
        self.make_room()
        with self.blaming(table.name):
            rows = stage_file(self.db, table, file)
        self.release(table.name)
        return rows

    def map(self, function: Callable[[Item], Result], items: Iterable[Item]) -> Iterator[Result]:
        """Results in order, from a thread for each core. Only a few items are in memory at once."""
        with ThreadPoolExecutor(min(self.most_threads, MOST_BATCHES)) as pool:
            pending: deque[Future[Result]] = deque()
            for item in items:
                pending.append(pool.submit(function, item))
                while len(pending) > min(self.free_cores(), MOST_BATCHES):
                    yield pending.popleft().result()
            while pending:
                yield pending.popleft().result()


def do_work(db: Connection, stage: Stage, day: date, settings: Settings, **options: Any) -> Work:
    """Run a stage's Python on a connection that has its inputs. `$day` and its settings are bound."""
    own = {path.partition(".")[2]: value for path, value in settings.values(stage.settings).items()}
    work = Work(
        db, stage.graph, own | {"day": day}, day=day, settings=settings.only(stage.settings), **options
    )
    if stage.build:
        pkgutil.resolve_name(stage.build)(work)
    return work
