"""What each subject of the report hands in, and the tables whose rows find their place on the map."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import shapely

from railuse.pages.grids import grid
from railuse.pages.maps import line_columns
from railuse.pages.page import Grid, Section, Tile

SCRIPT = Path(__file__).with_name("report.js")
MARK_COLUMNS = ("geometry", "incident_id")


@dataclass(frozen=True)
class Subject(Section):
    """A section, and its share of the summary. One query gives both, so that they cannot disagree."""

    tiles: Sequence[Tile] = ()
    findings: dict[str, str] = field(default_factory=dict)


def mark_of(row: dict[str, Any]) -> dict[str, Any] | None:
    mark = {"incident": row["incident_id"]} if row.get("incident_id") else {}
    if row.get("geometry"):
        mark |= line_columns(shapely.to_wkb(shapely.get_parts(shapely.from_wkb(row["geometry"]))))
    return mark or None


def table_of(rows: Sequence[dict[str, Any]], otherwise: str = "") -> Grid | str:
    """A row with `geometry` can be found on the map. Columns with no value at all are left out."""
    shown = [name for row in rows[:1] for name in row if name not in MARK_COLUMNS]
    shown.sort(key=lambda name: name.endswith("mileage"))  # last, so that a phone shows figures first
    return grid(rows, otherwise, shown, marks=list(map(mark_of, rows)), fold=True)


def with_total(part: Grid | str, label: str) -> Grid | str:
    if isinstance(part, str) or len(part.rows) < 2:
        return part
    columns = list(zip(*part.rows, strict=True))[1:]
    return replace(part, total=[label, *(sum(filter(None, column)) for column in columns)])
