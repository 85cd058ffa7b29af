"""Rows are sorted and joined as numbers, and given their text only as they are written."""

import pyarrow as pa

from railuse.engine.work import Work
from railuse.lake.schema import Table
from railuse.lake.write import batch_rows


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


def decoded(rows: pa.Table, lookups: dict[str, pa.Table]) -> pa.Table:
    """Each of `lookups` is named after the column that counts from 0 into it. A join would lose the order."""
    for code, found in lookups.items():
        for name, column in zip(found.column_names, found.take(rows[code]).columns, strict=True):
            rows = rows.append_column(name, column)
    return rows


def write_decoded(work: Work, table: Table, select: str, **meanings: str) -> int:
    """Write an output from rows that are in order. Each keyword is a column that counts into a SELECT."""
    lookups, written = {code: lookup(work, meaning) for code, meaning in meanings.items()}, 0
    work.start(table)
    for batch in work.relation(select).to_arrow_reader(batch_rows(table)):
        work.append(table, decoded(pa.table(batch), lookups))
        written += len(batch)
    return written
