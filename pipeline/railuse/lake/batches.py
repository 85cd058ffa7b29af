"""Write a table's Parquet file a batch at a time."""

from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq

from railuse.lake.database import Connection, select_files
from railuse.lake.geoparquet import BBOX, bounding_boxes, metadata
from railuse.lake.schema import Table

# A day has only 86,400 seconds, so in a large group a dictionary halves its times. Each column of a group is
# one page, which lets the compressor find the routes that repeat, and gives the same bytes from any batches.
GROUP_ROWS = 800_000
PAGE_BYTES = 64 << 20  # and room for every distinct shape in a group, so that each is stored once


def as_coded(field: pa.Field) -> pa.Field:
    is_text = field.type in (pa.string(), pa.binary())
    return field.with_type(pa.dictionary(pa.int32(), field.type)) if is_text else field


def coded(column: pa.ChunkedArray) -> pa.DictionaryArray:
    """With a dictionary of just the values used, in order of first use, however the column was coded."""
    if not pa.types.is_dictionary(column.type):
        return column.dictionary_encode().combine_chunks()
    given = column.combine_chunks()
    used = given.indices.dictionary_encode()
    values = given.dictionary.take(used.dictionary).dictionary_encode()
    if len(values.dictionary) < len(values):  # the dictionary had a repeat or a null
        return values.take(used.indices)
    return pa.DictionaryArray.from_arrays(used.indices, values.dictionary, safe=False)


class BatchWriter:
    """Text that comes as dictionary arrays is written several times faster, and gives the same file."""

    def __init__(self, db: Connection, table: Table, file: Path) -> None:
        stored = db.cursor().sql(select_files(table, [])).to_arrow_table().schema
        self.table, self.waiting = table, list[pa.Table]()
        self.plain = pa.schema(stored.field(column.name) for column in table.columns)
        self.schema = pa.schema(map(as_coded, self.plain))
        self.file = pq.ParquetWriter(
            file,
            self.schema.append(BBOX) if table.has_geometry else self.schema,
            store_schema=False,  # readers then go by the Parquet types, and see plain text and binary
            compression="zstd",
            compression_level=3,  # the lowest whose window spans a long route's shape
            # Distances along a path seldom recur alone, but do in runs.
            use_dictionary=[field.name for field in self.schema if field.type != pa.float32()],
            dictionary_pagesize_limit=PAGE_BYTES,
            data_page_size=PAGE_BYTES,
            max_rows_per_page=GROUP_ROWS,
            write_batch_size=GROUP_ROWS,
        )
        self.file.add_key_value_metadata(table.metadata | ({"geo": metadata()} if table.has_geometry else {}))

    def write(self, rows: pa.Table) -> None:
        """A batch with geometry is a row group of its own."""
        if not len(rows):
            return
        rows = rows.select(self.plain.names)
        types = (
            as_coded(field) if pa.types.is_dictionary(given) else field
            for field, given in zip(self.plain, rows.schema.types, strict=True)
        )
        self.waiting.append(rows.cast(pa.schema(types)))
        while self.waiting and (self.table.has_geometry or sum(map(len, self.waiting)) >= GROUP_ROWS):
            self.write_group()

    def write_group(self) -> None:
        held = pa.concat_tables(self.waiting)
        self.waiting = [held[GROUP_ROWS:]] if len(held) > GROUP_ROWS else []
        columns = [
            coded(column) if pa.types.is_dictionary(field.type) else column
            for field, column in zip(self.schema, held[:GROUP_ROWS].columns, strict=True)
        ]
        group = pa.table(columns, schema=self.schema)
        if self.table.has_geometry:
            group = group.append_column(BBOX, bounding_boxes(group["geometry"].chunk(0), self.table.name))
        self.file.write_table(group, GROUP_ROWS)

    def close(self) -> None:
        if self.waiting:
            self.write_group()
        self.file.close()
