"""Rows are sorted and joined as numbers, and given their text only as they are written."""

from collections.abc import Iterator

import pyarrow as pa

from railuse.engine.work import Work


def lookup(work: Work, select: str) -> pa.Table:
    """Rows to `take` from. Their text is in dictionaries, so taking copies none and writing hashes none."""
    rows = work.arrow(select).combine_chunks()
    return pa.table(
        [
            column.dictionary_encode() if column.type in (pa.string(), pa.binary()) else column
            for column in rows.columns
        ],
        rows.column_names,
    )


def decoded(work: Work, rows: pa.Table, batch_rows: int, **meanings: str) -> Iterator[pa.Table]:
    """The rows in order, which a join would lose. Each keyword is a column that counts from 0 into a SELECT."""
    lookups = {code: lookup(work, select) for code, select in meanings.items()}
    for start in range(0, len(rows), batch_rows):
        batch = rows.slice(start, batch_rows)
        for code, found in lookups.items():
            for name, column in zip(found.column_names, found.take(batch[code]).columns, strict=True):
                batch = batch.append_column(name, column)
        yield batch
