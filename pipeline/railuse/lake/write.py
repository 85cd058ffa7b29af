"""Write a table's rows to a staged file in their declared types and order, and check them."""

import errno
import glob
import os
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

import duckdb
import numpy as np
import pyarrow as pa

from railuse.errors import RailuseError
from railuse.lake.batches import BatchWriter
from railuse.lake.database import Connection, literal
from railuse.lake.schema import Table

BATCH_ROWS = 100_000
GEOMETRY_GROUP_ROWS = 8192
NO_ROOM = [os.strerror(code) for code in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)]


@contextmanager
def plain_errors(folder: object) -> Iterator[None]:
    """Say what to do about the machine's limits. Arrow passes DuckDB's errors on as text, so go by that."""
    try:
        yield
    except (duckdb.Error, OSError, MemoryError) as error:
        text = str(error).partition("\n")[0]
        if cause := next((cause for cause in NO_ROOM if cause in text), None):
            message = f"{folder}: {cause}. Free some space and run again"
        elif isinstance(error, MemoryError) or "Out of Memory" in text:
            message = (
                f"{text.rstrip('.') or 'Out of memory'}. Raise the `memory` setting (RAILUSE_MEMORY), "
                "lower `threads`, or free disk space for spilling"
            )
        elif isinstance(error, duckdb.IOException | OSError) or ".parquet" in text:
            message = text.rstrip(".")
        else:
            raise
        raise RailuseError(f"{message}. What was stored is unchanged.") from None


def batch_rows(table: Table) -> int:
    return GEOMETRY_GROUP_ROWS if table.has_geometry else BATCH_ROWS


def stage_file(db: Connection, table: Table, file: Path, source: str = "", *, in_order: bool = False) -> int:
    """Write the table or view `source` (by default the table's own name) to `file`; return its rows."""
    columns = ", ".join(f'given."{c.name}"::{c.stored_type} AS "{c.name}"' for c in table.columns)
    order = "" if in_order else " ORDER BY " + ", ".join(f'"{name}"' for name in table.sort_columns)
    select = f'SELECT {columns} FROM "{source or table.name}" AS given{order}'
    with closing(BatchWriter(db, table, file)) as writer:
        for batch in db.sql(select).to_arrow_reader(batch_rows(table)):
            writer.write(pa.table(batch))
    return check_file(db, table, file)


def hashes_repeat(db: Connection, select: str, rows: int) -> bool:
    """Sorting hashes takes far less time and memory than grouping keys, which is left for when two match."""
    hashes, filled = np.empty(rows, np.uint64), 0
    for batch in db.sql(select).to_arrow_reader():
        hashes[filled : filled + len(batch)] = batch[0].to_numpy()
        filled += len(batch)
    hashes.sort()
    return bool((hashes[1:] == hashes[:-1]).any())


def check_file(db: Connection, table: Table, file: Path) -> int:
    """Raise if the file breaks the table's key or checks; return its rows."""
    faults = {f"break `{check}`": f"count(*) FILTER (NOT ({check}))" for check in table.checks}
    if table.key:
        key = ", ".join(f'"{name}"' for name in table.key)
        blank = " OR ".join(f'"{name}" IS NULL' for name in table.key)
        faults[f"lack part of the key ({key})"] = f"count(*) FILTER ({blank})"
    source = f"read_parquet({literal(glob.escape(str(file)))}, hive_partitioning = false)"
    rows, *counts = db.execute(
        f"SELECT {', '.join(['count(*)', *faults.values()])} FROM {source}"
    ).fetchall()[0]
    found = [f"{count:,} rows {fault}" for fault, count in zip(faults, counts, strict=True) if count]
    if table.key and hashes_repeat(db, f"SELECT hash({key}) FROM {source}", rows):
        repeats = f"SELECT concat_ws(', ', {key}) FROM {source} GROUP BY {key} HAVING count(*) > 1 ORDER BY 1"
        found += [f"the key ({key}) repeats, as in ({row[0]})" for row in db.sql(repeats).limit(1).fetchall()]
    if found:
        raise RailuseError(f"{table.name}: {'; '.join(found)}. The stored table is unchanged.")
    return rows
