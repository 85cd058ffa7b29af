"""Write the tables that account for every inbox file and every record that was set aside."""

from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.parquet as pq

from railuse.feeds.files.manifest import Manifest, Outcome
from railuse.feeds.files.staging import arrow_schema
from railuse.feeds.tables import REJECTED_RECORDS, SOURCE_FILES
from railuse.lake.database import Connection
from railuse.lake.store import whole
from railuse.lake.write import stage_file


def write_accounts(db: Connection, manifest: Manifest, scratch: Path) -> None:
    storage = manifest.lake.storage
    named = sorted({(entry.name, digest) for entry in manifest.entries.values() for digest in entry.digests})
    files = [source_file(name, digest, manifest.outcomes[digest]) for name, digest in named]
    db.register(SOURCE_FILES.name, pa.Table.from_pylist(files, arrow_schema(SOURCE_FILES)))
    parts = [
        (name, storage.fetch(part))
        for digest, name in manifest.names().items()  # a copy's rejections are not listed again
        for part in manifest.outcomes[digest].parts.get(REJECTED_RECORDS.name, [])
        if storage.version(part)
    ]
    batches = (batch for name, file in parts for batch in rejections(name, file).to_batches())
    rejected = pa.RecordBatchReader.from_batches(arrow_schema(REJECTED_RECORDS), batches)
    db.register(REJECTED_RECORDS.name, rejected)
    for table in (SOURCE_FILES, REJECTED_RECORDS):
        stage_file(db, table, scratch / table.name)
        storage.put(scratch / table.name, whole(table))


def rejections(name: str, file: Path) -> pa.Table:
    rows = pq.ParquetFile(file).read()
    return rows.set_column(0, "file", pa.repeat(name, len(rows)))


def source_file(name: str, digest: str, outcome: Outcome) -> dict[str, Any]:
    days = outcome.days
    replaced = [] if outcome.whole else ["later content has replaced some of its rows"]
    if outcome.records:
        status = "loaded" if outcome.sound else "partly loaded"
    else:
        status = "refused" if outcome.errors else "skipped"
    return {
        "file": name,
        "digest": digest,
        "size_bytes": outcome.size,
        "kind": ", ".join(outcome.kinds) or None,
        "status": status,
        "records": sum(outcome.records.values()),
        "rejected": sum(outcome.rejected.values()),
        "skipped": sum(outcome.skipped.values()),
        "first_date": min(days, default=None),
        "last_date": max(days, default=None),
        "message": "\n".join(text.lstrip(":, ") for text in outcome.errors + outcome.notes + replaced)
        or None,
    }
