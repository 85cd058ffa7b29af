"""Rows as the tables of a page."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from railuse.pages.page import Grid

UNITS = {
    "pct": "(%)",
    "min": "(min)",
    "km": "(km)",
    "s": "(s)",
    "uid": "UID",
    "ppm": "PPM",
    "td": "TD",
    "elr": "ELR",
    "h": "(h)",
    "tiploc": "TIPLOC",
}


def heading(column: str) -> str:
    text = " ".join(UNITS.get(word, word) for word in column.split("_"))
    return text[0].upper() + text[1:]


def grid(rows: Sequence[dict[str, Any]], otherwise: str) -> Grid | str:
    """A sentence stands in if there are no rows."""
    return Grid(list(map(heading, rows[0])), [list(row.values()) for row in rows]) if rows else otherwise


def known_columns(part: Grid | str) -> Grid | str:
    """Without the columns that have no value in any row. The page must say why they are not known."""
    if isinstance(part, str):
        return part
    kept = [n for n in range(len(part.headings)) if any(row[n] is not None for row in part.rows)]
    return replace(
        part, headings=[part.headings[n] for n in kept], rows=[[row[n] for n in kept] for row in part.rows]
    )
