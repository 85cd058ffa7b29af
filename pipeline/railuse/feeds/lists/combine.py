"""Build each reference table from its current source files.

Of several editions only the newest is used. Then the fullest list comes first, and each further one adds what
those before it lack.
"""

from pathlib import Path

import numpy as np
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq

from railuse.engine.lookups import record_changes
from railuse.feeds import tables
from railuse.feeds.files.manifest import Manifest, Source
from railuse.feeds.files.staging import with_columns
from railuse.feeds.lists.editions import IDENTITIES, Listing, choose, identity
from railuse.feeds.lists.waymarks import with_mileage
from railuse.lake.database import Connection
from railuse.lake.schema import Table
from railuse.lake.store import whole
from railuse.lake.write import stage_file

MOST_NAMED = 3


def combine(db: Connection, manifest: Manifest, table: Table, sources: list[Source], scratch: Path) -> None:
    """Publish one table, and record what the user should know about how it was made."""
    storage = manifest.lake.storage
    manifest.editions.pop(table.name, None)
    manifest.combination_notes[table.name] = notes = []
    if not sources:
        storage.delete(whole(table))
        return
    used, left_out = choose(
        [Listing(table, source, pq.ParquetFile(storage.fetch(source.part)).read()) for source in sources]
    )
    rows = first_descriptions(table, used)
    if table is tables.SIGNAL_ASSETS:
        rows = with_columns(rows, asset_row=np.arange(len(rows)) + 1)
    if table is tables.TRACK_MODEL and (marks := manifest.lake.files(tables.WAYMARKS)):
        rows = with_mileage(rows, pq.ParquetFile(marks[0]).read())
    db.register("combined", rows)
    stage_file(db, table, scratch / table.name, "combined")
    record_changes(manifest.lake, table, whole(table), scratch / table.name)
    storage.put(scratch / table.name, whole(table))

    manifest.editions[table.name] = listed(used)
    notes += [f"{each} {why}, and is not used." for each, why in list(left_out.items())[:MOST_NAMED]]
    if len(left_out) > MOST_NAMED:
        notes.append(f"{len(left_out) - MOST_NAMED:,} more lists of {table.name} are not used.")
    if len(rows) < sum(len(each.rows) for each in used) and table in IDENTITIES:
        notes.append(
            f"{table.name} comes from {listed(used)}. Where they cover the same thing, the first is used."
        )


def first_descriptions(table: Table, listings: list[Listing]) -> pa.Table:
    """Each thing is described by the first list that has it."""
    rows = pa.concat_tables(each.rows for each in listings)
    ranks = np.repeat(np.arange(len(listings)), [len(each.rows) for each in listings])
    things = pl.DataFrame(rows.select(identity(table))).with_columns(rank=ranks)
    is_first = things.select(pl.col("rank") == pl.col("rank").min().over(identity(table)))
    return rows.filter(is_first.to_series().to_arrow())


def listed(listings: list[Listing]) -> str:
    names = list(
        dict.fromkeys(f"{each}{', no longer in the inbox' * each.source.has_gone}" for each in listings)
    )
    more = len(names) - MOST_NAMED
    return "; ".join(names[:MOST_NAMED]) + f"; and {more:,} more" * (more > 0)
