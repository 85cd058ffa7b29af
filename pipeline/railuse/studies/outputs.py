"""Write a study's tables in a folder of the user's."""

import re
import tempfile
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

import pyarrow as pa

from railuse.engine.graph import Graph
from railuse.engine.workspace import Workspace
from railuse.errors import RailuseError
from railuse.lake.database import connect
from railuse.lake.folder import publish
from railuse.lake.schema import Table
from railuse.lake.store import Lake
from railuse.lake.write import stage_file
from railuse.studies.graphs import supplied


def file_name(text: str) -> str:
    return re.sub(r"[^\w-]", "_", text)[:100]


def check_outside(lake: Lake, folder: Path) -> None:
    if isinstance(lake.root, Path) and folder.resolve().is_relative_to(lake.root):
        raise RailuseError(
            f"{folder}: this is inside the lake, which holds only its own tables. Change --out."
        )


@contextmanager
def holding(tables: Mapping[Table, pa.Table]) -> Iterator[Workspace]:
    """Tables that Python made, ready to be written or shown."""
    rows = {table.name: each for table, each in tables.items()}
    with connect() as db:
        yield Workspace(db, Graph(supplied=tuple(map(supplied, tables)), asks=tuple(rows)), rows)


def write_tables(
    work: Workspace, tables: Iterable[Table], folder: Path, *, in_order: bool = False
) -> dict[str, int]:
    """Each appears whole, as NAME.parquet. Gives the rows of each file, by its name."""
    folder.mkdir(parents=True, exist_ok=True)
    counts = {}
    with tempfile.TemporaryDirectory(dir=folder, prefix=".") as scratch:
        for table in tables:
            staged = Path(scratch, f"{table.name}.parquet")
            work.make(table.name)
            counts[staged.name] = stage_file(work.db, table, staged, in_order=in_order)
            publish(staged, folder / staged.name)
    return counts
