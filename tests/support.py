"""Helpers for tests: run a stage on rows written out by hand, or the real command on a folder."""

import subprocess
import sys
import tempfile
from datetime import date
from pathlib import Path

from railuse.engine.work import do_work
from railuse.lake.database import connect, select_files
from railuse.settings import Settings

DAY = date(2024, 6, 3)


def fill(db, table, rows, name=None, day=DAY):
    """Make a table of the declared shape from dicts. Columns left out are null; geometry is shapely."""
    name = name or table.name
    db.execute(f'CREATE TABLE "{name}" AS {select_files(table, [])}')
    for row in rows:
        row = {"service_date": day} | row if table.daily else row
        columns = ", ".join(f'"{column}"' for column in row)
        values = [getattr(value, "wkb", value) for value in row.values()]
        db.execute(f'INSERT INTO "{name}" ({columns}) VALUES ({", ".join("?" * len(row))})', values)


def build_stage(stage, day=DAY, settings=None, also=(), **inputs):
    """Rows in, rows out: each keyword is an input's rows, and the result maps outputs to checked rows.

    It has the rows of the queries named in `also` too.
    """
    views = {source.name: source.table for source in stage.inputs}
    assert set(inputs) <= set(views), f"{stage.name} does not read {set(inputs) - set(views)}"
    with connect(threads=1) as db, tempfile.TemporaryDirectory() as scratch:
        for name, table in views.items():
            fill(db, table, inputs.get(name, []), name, day)
        outputs = {}

        def keep(name, _):
            if name in also:
                outputs[name] = db.table(name).to_arrow_table().to_pylist()

        work = do_work(db, stage, day, settings or Settings(), scratch=Path(scratch), on_made=keep)
        for table in stage.outputs:
            file = Path(scratch, table.name)
            work.finish(table)
            outputs[table.name] = db.read_parquet(str(file)).to_arrow_table().to_pylist()
        return outputs


def railuse(*arguments, check=True, **options):
    """Run the command as a user would."""
    command = [sys.executable, "-m", "railuse", *map(str, arguments)]
    done = subprocess.run(command, capture_output=True, text=True, **options)
    assert "Traceback" not in done.stderr, done.stderr
    assert not check or done.returncode == 0, done.stderr
    return done
