"""Write a table's rows to a staged file in their declared types and order, and check them."""

import glob
from pathlib import Path

from railuse.errors import RailuseError
from railuse.lake.database import Connection, literal
from railuse.lake.schema import Table

GEOMETRY_GROUP_ROWS = 8192


def stage_file(db: Connection, table: Table, file: Path, source: str = "", *, in_order: bool = False) -> int:
    """Write the table or view `source` (by default the table's own name) to `file`; return its rows."""
    columns = ", ".join(f'"{c.name}"::{c.stored_type} AS "{c.name}"' for c in table.columns)
    order = "" if in_order else " ORDER BY " + ", ".join(f'"{name}"' for name in table.sort_columns)
    select = f'SELECT {columns} FROM "{source or table.name}"{order}'
    if table.has_geometry:
        from railuse.lake.geoparquet import write_geoparquet

        write_geoparquet(db.sql(select).to_arrow_reader(GEOMETRY_GROUP_ROWS), file, table.name)
    else:
        db.execute(f"COPY ({select}) TO {literal(file)} (FORMAT parquet, COMPRESSION zstd)")
    return check_file(db, table, file)


def check_file(db: Connection, table: Table, file: Path) -> int:
    """Raise if the file breaks the table's key or checks; return its rows."""
    faults = {f"break `{check}`": f"count(*) FILTER (NOT ({check}))" for check in table.checks}
    if table.key:
        key = ", ".join(f'"{name}"' for name in table.key)
        blank = " OR ".join(f'"{name}" IS NULL' for name in table.key)
        faults[f"lack part of the key ({key})"] = f"count(*) FILTER ({blank})"
        faults[f"repeat the key ({key})"] = f"count(*) - count(DISTINCT hash({key}))"
    source = f"read_parquet({literal(glob.escape(str(file)))}, hive_partitioning = false)"
    rows, *counts = db.execute(
        f"SELECT {', '.join(['count(*)', *faults.values()])} FROM {source}"
    ).fetchall()[0]
    found = [f"{count:,} rows {fault}" for fault, count in zip(faults, counts, strict=True) if count]
    if found:
        raise RailuseError(f"{table.name}: {'; '.join(found)}. The stored table is unchanged.")
    return rows
