"""Build the text of many records at once, and write it so that the same text gives the same bytes."""

import gzip
import re
from collections.abc import Iterable
from pathlib import Path

import polars as pl


def template(pattern: str, **fields: pl.Expr) -> pl.Expr:
    """`pattern` with each <name> replaced by that field, or else that column. Null is left out."""
    parts = re.split(r"<(\w+)>", pattern)
    return pl.concat_str(
        [fields.get(part, pl.col(part)) if n % 2 else pl.lit(part) for n, part in enumerate(parts) if part],
        ignore_nulls=True,
    )


def padded(value: str | pl.Expr, width: int) -> pl.Expr:
    column = pl.col(value) if isinstance(value, str) else value
    return column.cast(pl.String).fill_null("").str.pad_end(width)


def digits(value: pl.Expr, width: int) -> pl.Expr:
    return value.cast(pl.String).str.zfill(width)


def write_lines(file: Path, chunks: Iterable[pl.Series]) -> None:
    """Write a gzip file with one line for each string."""
    file.parent.mkdir(parents=True, exist_ok=True)
    with gzip.GzipFile(file, "wb", compresslevel=2, mtime=0) as stream:
        for chunk in chunks:
            if len(chunk):
                stream.write(chunk.str.join("\n").item().encode())
                stream.write(b"\n")
