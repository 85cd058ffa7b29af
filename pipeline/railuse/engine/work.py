"""What a stage is handed: its inputs as views, and somewhere to leave its outputs and remarks."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import date
from pathlib import Path
from threading import Lock
from typing import Any, TypeVar

import numpy as np
import pyarrow as pa

from railuse.lake.batches import BatchWriter
from railuse.lake.database import Connection, run_query, view_query
from railuse.lake.schema import Table
from railuse.lake.write import check_file, stage_file
from railuse.settings import Settings

MOST_BATCHES = 4  # at once; beyond this, writing them is the limit
Item = TypeVar("Item")
Result = TypeVar("Result")

_shared: dict[str, tuple[Lock, dict[object, Any]]] = {}


@dataclass
class Work:
    """A stage ends with a table or view in `db` named after each output that it has not `start`ed."""

    db: Connection
    day: date  # meaningless to a stage that is not daily
    settings: Settings
    scratch: Path = Path()  # where outputs are staged
    counts: dict[str, int] = field(default_factory=dict)  # for the closing summary; they add up over days
    notes: list[str] = field(default_factory=list)  # missing inputs and other warnings, for the user
    writers: dict[str, BatchWriter] = field(default_factory=dict)
    digests: dict[str, object] = field(default_factory=dict)  # of each input's content, by its name in SQL
    cores_taken: Callable[[], int] = lambda: 0  # by other builds, at this moment
    threads: int = field(init=False)  # that the connection has now
    most_threads: int = field(init=False)

    def __post_init__(self) -> None:
        self.threads = self.most_threads = self.value("SELECT current_setting('threads')")

    def free_cores(self) -> int:
        return max(self.most_threads - max(self.cores_taken(), 0), 1)

    def make_room(self) -> None:
        """Threads that fight for a core cost a tenth more than they gain."""
        if (threads := self.free_cores()) != self.threads:
            self.db.execute(f"SET threads = {threads}")
            self.threads = threads

    def shared(self, name: str, inputs: Iterable[str], make: Callable[[], Result]) -> Result:
        """A value that depends only on some inputs, made once in a process while their content is the same.

        Builds on other threads get the same object. The last two of each name are kept.
        """
        if not self.digests:
            return make()
        key = tuple(self.digests[each] for each in inputs)
        lock, kept = _shared.setdefault(name, (Lock(), {}))
        with lock:
            kept[key] = kept.pop(key) if key in kept else make()
            if len(kept) > 2:
                del kept[next(iter(kept))]
            return kept[key]

    def run(self, query: str, into: str | None = None, **parameters: Any) -> None:
        """Keep the rows of sql/<query>.sql as a table named after the file. $day is always bound."""
        self.make_room()
        run_query(self.db, query, into, **{"day": self.day} | parameters)

    def view(self, query: str, into: str | None = None, **parameters: Any) -> None:
        """As `run`, for rows that are read once: storing them can cost more than finding them."""
        view_query(self.db, query, into, **{"day": self.day} | parameters)

    def drop(self, *tables: str) -> None:
        """Give back the memory of tables that are done with."""
        for table in tables:
            self.db.execute(f"DROP TABLE {table}")

    @contextmanager
    def joins_as_written(self) -> Iterator[None]:
        """Each join hashes its right side. For when the planner takes filters to leave few of many rows."""
        self.db.execute("SET disabled_optimizers = 'join_order, build_side_probe_side'")
        yield
        self.db.execute("RESET disabled_optimizers")

    def load(self, name: str, rows: Any) -> None:
        """Show Arrow data, or a dict of arrays, to SQL."""
        self.db.register(name, pa.table(rows) if isinstance(rows, dict) else rows)

    def start(self, *tables: Table) -> None:
        """Open outputs that are made in order, a batch at a time, and go straight to their files."""
        self.writers |= {
            table.name: BatchWriter(self.db, table, self.scratch / table.name) for table in tables
        }

    def append(self, table: Table, rows: pa.Table) -> None:
        self.writers[table.name].write(rows)

    def finish(self, table: Table) -> int:
        """Leave an output, checked, in the scratch folder, and give its rows."""
        self.make_room()
        file = self.scratch / table.name
        if table.name not in self.writers:
            return stage_file(self.db, table, file)
        self.writers[table.name].close()
        return check_file(self.db, table, file)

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

    def column(self, select: str) -> pa.Array:
        return self.arrow(select)[0].combine_chunks()

    def arrow(self, select: str) -> pa.Table:
        self.make_room()
        return self.db.sql(select).to_arrow_table()

    def arrays(self, select: str) -> dict[str, np.ndarray]:
        """A query's columns as NumPy arrays. A numeric column with nulls comes as floats with NaN."""
        table = self.arrow(select)
        columns = dict(zip(table.column_names, table.columns, strict=True))
        del table  # so that each column is freed once it is copied
        return {name: np.require(columns.pop(name).to_numpy(), requirements="W") for name in list(columns)}

    def value(self, select: str) -> Any:
        return self.db.execute(select).fetchall()[0][0]
