"""The commands for running unattended."""

import sys
from datetime import date
from pathlib import Path
from typing import Annotated

import typer

from railuse.cli.options import FROM, TO, Inbox, LakePath
from railuse.clock import day_range
from railuse.errors import say

app = typer.Typer()

RECENT_DAYS = 31


@app.command()
def status(
    first: Annotated[date | None, FROM] = None,
    last: Annotated[date | None, TO] = None,
    inbox: Annotated[
        list[Path] | None,
        typer.Option("--inbox", metavar="DIR", help="Read this folder first, so that its late files count."),
    ] = None,
    lake: LakePath = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print the states and reasons as JSON.")] = False,
) -> None:
    """Show which days are done, stale, short of input or failed, and why.

    With no range, show the latest 31 days that the lake knows of. Nothing is built.
    """
    import json
    from dataclasses import asdict

    from railuse.cli.calendar import draw
    from railuse.engine.runner import Run
    from railuse.engine.status import Judge
    from railuse.feeds.files.manifest import Manifest
    from railuse.feeds.ingest import ingest
    from railuse.lake.store import open_lake
    from railuse.orchestration.summary import editions_in_use
    from railuse.settings import load_settings
    from railuse.stages.catalogue import DAY_STAGES, NETWORK_STAGES, STAGES
    from railuse.stages.coverage import known_days, missing_inputs

    settings = load_settings(inbox=inbox, lake=lake)
    run = Run(open_lake(settings.lake), settings, STAGES)
    if inbox:
        done = ingest(run.lake, settings)
        say(*done.notes, *done.errors, file=sys.stderr)
    known = [day for day in known_days(run.lake) if (first or day) <= day <= (last or day)]
    days = day_range(first, last or max(known, default=first)) if first else known[-RECENT_DAYS:]
    judge = Judge(run, missing_inputs)
    verdicts = [judge.verdict(stage) for stage in NETWORK_STAGES]
    verdicts += [judge.verdict(stage, day) for day in days for stage in DAY_STAGES]
    editions = Manifest.load(run.lake).editions
    if as_json:
        # The editions belong to the network as a whole, so its rows carry them.
        rows = [asdict(each) | {"editions": {} if each.service_date else editions} for each in verdicts]
        say(json.dumps(rows, indent=1, default=str))
    else:
        draw(verdicts)
        if editions:
            say("", *editions_in_use(editions))


@app.command(context_settings={"allow_interspersed_args": False})
def airflow(
    command: Annotated[
        list[str] | None, typer.Argument(help="An Airflow command to run instead, such as `dags list`.")
    ] = None,
    inbox: Inbox = None,
    lake: LakePath = None,
    home: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="Airflow's database and logs. [default: airflow, beside the lake]"),
    ] = None,
    port: Annotated[
        int, typer.Option(min=0, max=65535, help="Port on 127.0.0.1; 0 takes any free one.")
    ] = 8080,
) -> None:
    """Start a local Airflow with the DAGs loaded, or run one of its commands."""
    from railuse.orchestration.local_airflow import default_home, run_command, serve
    from railuse.settings import load_settings

    settings = load_settings(inbox=inbox, lake=lake)
    home = (home or default_home(settings)).resolve()
    if command:
        raise typer.Exit(run_command(settings, home, port, command))
    serve(settings, home, port)
