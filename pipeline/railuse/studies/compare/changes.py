"""The change in traffic between two periods, by link and by operator."""

import io
from collections.abc import Sequence
from datetime import date
from pathlib import Path

from railuse.clock import spans
from railuse.engine.workspace import open_workspace
from railuse.errors import say
from railuse.lake.folder import write_text
from railuse.lake.store import Lake
from railuse.pages.rows import show, write_csv
from railuse.studies.compare.graphs import COMPARE
from railuse.studies.compare.tables import LINK_CHANGES, OPERATOR_CHANGES
from railuse.studies.days import read_days
from railuse.studies.outputs import check_outside, write_tables

OUTPUTS = (LINK_CHANGES, OPERATOR_CHANGES)
HEADLINE = """
    SELECT operator, COLUMNS('_(before|after)_trains|_pct') FROM operator_changes
    ORDER BY planned_before_trains DESC, operator"""


def compare(lake: Lake, before: Sequence[date], after: Sequence[date], folder: Path) -> None:
    check_outside(lake, folder)
    periods = {}
    for name, asked in (("before", before), ("after", after)):
        judged = read_days(lake, COMPARE.inputs, asked)
        periods[name] = judged.used
        say(*judged.notes)
    days = sorted({*periods["before"], *periods["after"]})
    with open_workspace(lake, COMPARE, days, **periods) as work:
        write_tables(work, OUTPUTS, folder)
        for table in OUTPUTS:
            names = ", ".join(column.name for column in table.columns if column.name != "geometry")
            write_csv(work.relation(f"SELECT {names} FROM {table.name} ORDER BY 1"), text := io.StringIO())
            write_text(folder / f"{table.name}.csv", text.getvalue())
        say(f"Trains a day: {spans(periods['before'])} (before) against {spans(periods['after'])} (after)")
        show(work.relation(HEADLINE))
        if cut_short := work.column("FROM days_cut_short").to_pylist():
            say(f"Not recorded for an hour or more, so actual trains are short: {spans(cut_short)}.")
    say(f"Wrote link_changes and operator_changes, as Parquet and CSV, in {folder}")
