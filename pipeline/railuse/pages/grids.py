"""Rows as the tables of a page."""

from collections.abc import Sequence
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


def grid(
    rows: Sequence[dict[str, Any]], otherwise: str, columns: Sequence[str] = (), **options: Any
) -> Grid | str:
    """A sentence stands in if there are no rows. An empty column is left out: the page must say why."""
    if not rows:
        return otherwise
    shown = [name for name in columns or rows[0] if any(row[name] is not None for row in rows)]
    return Grid(list(map(heading, shown)), [[row[name] for name in shown] for row in rows], **options)
