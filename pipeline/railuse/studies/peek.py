"""Run a stage as far as one of its queries, and print that query's rows. No table of the lake changes."""

import sys
import tempfile
from datetime import date
from pathlib import Path

import duckdb
import pyarrow as pa

from railuse.engine.queries import parse
from railuse.engine.runner import ANY_DAY, Run, connect_inputs, current_inputs, upstream
from railuse.engine.stage import Stage
from railuse.engine.status import Judge
from railuse.engine.work import do_work
from railuse.engine.workspace import NotSuppliedError
from railuse.errors import RailuseError, not_among, say
from railuse.lake.database import connect
from railuse.pages.terminal import laid_out
from railuse.studies.query import print_rows


class Reached(Exception):
    """Stops the stage, and carries the rows."""


def list_queries(stage: Stage) -> None:
    say(*laid_out(["query", "purpose"], list(stage.graph.purposes.items()), [False, False]))


def warn_of_inputs(run: Run, stage: Stage, day: date) -> None:
    judge = Judge(run)
    verdicts = (judge.verdict(*job) for job in upstream(run, stage, day))
    if fault := next((verdict for verdict in verdicts if not verdict.up_to_date), None):
        say(f"The inputs are as stored, and are not up to date ({fault.cause}).", file=sys.stderr)


def rows_of_query(run: Run, stage: Stage, day: date, name: str, select: str) -> pa.Table:
    def stop(made: str, for_batch: bool) -> None:
        if made == name:
            if for_batch:
                say(f"{name} is made for each batch or round. This is the first.", file=sys.stderr)
            try:
                raise Reached(db.sql(select).to_arrow_table())
            except duckdb.Error as error:
                raise RailuseError(str(error)) from None

    lack = ""
    with (
        tempfile.TemporaryDirectory(prefix="railuse-") as scratch,
        connect_inputs(run, stage, current_inputs(run, stage, day)[0], Path(scratch)) as db,
    ):
        try:
            do_work(db, stage, day, run.settings, scratch=Path(scratch), on_made=stop).make(name)
        except Reached as reached:
            return reached.args[0]
        except NotSuppliedError as error:
            lack = f": {error}"
    raise RailuseError(f"With these inputs, the stage {stage.name} stops before it reaches {name}{lack}.")


def peek(run: Run, stage: Stage, name: str, day: date | None, select: str | None, form: str) -> None:
    if name not in stage.graph.purposes:
        raise not_among(f"The stage {stage.name} has no query", name, stage.graph.purposes)
    if stage.daily and not day:
        raise RailuseError(f"The stage {stage.name} is built for one day at a time. Give --day.")
    if select:
        parse(select, "--sql")
    day = day if day and stage.daily else ANY_DAY
    warn_of_inputs(run, stage, day)
    rows = rows_of_query(run, stage, day, name, select or f'FROM "{name}"')
    with connect() as db:
        print_rows(db.from_arrow(rows), form)
