"""The change in traffic between two periods, by link and by operator."""

import tempfile
from collections.abc import Sequence
from datetime import date
from pathlib import Path

from railuse.errors import say
from railuse.lake.database import connect_lake, run_query
from railuse.lake.folder import publish
from railuse.lake.store import Lake
from railuse.lake.write import stage_file
from railuse.pages.rows import show, write_csv
from railuse.stages.network.tables import TRACK_LINKS
from railuse.stages.trains.tables import FEED_GAPS, TRAINS
from railuse.stages.utilisation.tables import LINK_USE, UTILISATION
from railuse.studies.compare.tables import LINK_CHANGES, OPERATOR_CHANGES
from railuse.studies.days import read_days, spans
from railuse.studies.outputs import check_outside

READS = (UTILISATION, LINK_USE, TRAINS, TRACK_LINKS, FEED_GAPS)
HEADLINE = """
    SELECT operator, COLUMNS('_(before|after)_trains|_pct') FROM operator_changes
    ORDER BY planned_before_trains DESC, operator"""
CUT_SHORT = """
    SELECT DISTINCT p.service_date FROM period_days AS p
    JOIN feed_gaps AS td ON p.service_date = td.service_date AND td.feed = 'td' AND td.area_id IS NULL
    JOIN feed_gaps AS trust ON p.service_date = trust.service_date AND trust.feed = 'trust'
    WHERE p.actual_weight > 0
        AND epoch(least(td.end_time, trust.end_time) - greatest(td.start_time, trust.start_time)) >= 3600"""


def compare(lake: Lake, before: Sequence[date], after: Sequence[date], folder: Path) -> None:
    check_outside(lake, folder)
    periods = {}
    for name, asked in (("before", before), ("after", after)):
        judged = read_days(lake, READS, asked)
        periods[name] = judged.used
        say(*judged.notes)
    days = sorted({*periods["before"], *periods["after"]})
    folder.mkdir(parents=True, exist_ok=True)
    with (
        connect_lake(lake, READS, days) as db,
        tempfile.TemporaryDirectory(dir=folder, prefix=".compare") as scratch,
    ):
        run_query(db, "compare/period_days", None, **periods)
        for table in (LINK_CHANGES, OPERATOR_CHANGES):
            run_query(db, f"compare/{table.name}")
            staged = Path(scratch, table.name)
            stage_file(db, table, staged)
            publish(staged, folder / f"{table.name}.parquet")
            names = ", ".join(column.name for column in table.columns if column.name != "geometry")
            with staged.open("w", encoding="utf-8", newline="") as stream:
                write_csv(db.sql(f"SELECT {names} FROM {table.name} ORDER BY 1"), stream)
            publish(staged, folder / f"{table.name}.csv")
        say(f"Trains a day: {spans(periods['before'])} (before) against {spans(periods['after'])} (after)")
        show(db.sql(HEADLINE))
        if cut_short := [day for (day,) in db.sql(CUT_SHORT).fetchall()]:
            say(f"Not recorded for an hour or more, so actual trains are short: {spans(cut_short)}.")
    say(f"Wrote link_changes and operator_changes, as Parquet and CSV, in {folder}")
