"""The commands that work out running times, slack and driving advice."""

import json
from dataclasses import replace
from datetime import date
from pathlib import Path
from typing import Annotated

import typer

from railuse.cli.analyse import Day, chosen_days, existing_lake
from railuse.cli.options import FROM, TO, LakePath, parse_day
from railuse.errors import say

app = typer.Typer()

USUAL_TRIALS = 100
ERROR_HELP = (
    "Position error: offset:M, random:M, latency:S, odometry, gnss or berth. Join several with commas."
)

Stock = Annotated[
    str | None,
    typer.Option(
        metavar="FILE",
        help="railtoolkit YAML, TTOBench JSON, or a class such as 375. [default: by the schedule]",
    ),
]
RoutePath = Annotated[Path | None, typer.Option(metavar="FILE", help="railtoolkit YAML or TTOBench JSON.")]
Seconds = Annotated[
    float | None,
    typer.Option(
        metavar="N", help="Running time, less dwells. [default: as planned, or the minimum and a tenth]"
    ),
]
KeepTimes = Annotated[
    bool, typer.Option("--keep-times", help="Keep the booked time of each run between stops.")
]
Regeneration = Annotated[
    bool | None,
    typer.Option(
        "--regeneration/--no-regeneration", help="[default: only if the stock file gives its efficiency]"
    ),
]
EndSpeed = Annotated[float, typer.Option(metavar="KMH", min=0, max=600, help="With --path: the speed there.")]
Out = Annotated[Path | None, typer.Option("--out", "-o", metavar="DIR", help="[default: data/drive/NAME]")]


@app.command()
def drive(
    train: Annotated[str | None, typer.Argument(metavar="[TRAIN]", help="UID or headcode.")] = None,
    day: Annotated[date | None, typer.Argument(metavar="[DAY]", parser=parse_day)] = None,
    lake: LakePath = None,
    stock: Stock = None,
    path: RoutePath = None,
    seconds: Seconds = None,
    keep_times: KeepTimes = False,
    regeneration: Regeneration = None,
    start_kmh: EndSpeed = 0,
    end_kmh: EndSpeed = 0,
    error: Annotated[str | None, typer.Option(metavar="MODEL", help=ERROR_HELP)] = None,
    trials: Annotated[
        int | None, typer.Option(metavar="N", min=1, max=100_000, help=f"[default: {USUAL_TRIALS}]")
    ] = None,
    seed: Annotated[int, typer.Option(metavar="N", help="Of the position errors.")] = 0,
    as_json: Annotated[bool, typer.Option("--json", help="Print the figures as one object.")] = False,
    out: Out = None,
) -> None:
    """Work out a train's minimum running time, and how to drive it on least energy.

    Give TRAIN and DAY for a train of the lake, or --stock and --path, which need no lake.
    """
    faults = {
        "Give TRAIN and DAY, or --stock and --path.": not (
            (path and stock and not train) or (day and not path)
        ),
        "--keep-times takes its times from a train's schedule, so not --seconds or --path.": keep_times
        and (path or seconds is not None),
        "--start-kmh and --end-kmh are numbers, and go with --path.": (start_kmh or end_kmh)
        and not (path and start_kmh + end_kmh > 0),
        "--trials needs a model of position error. Give --error.": trials and error is None,
        "--seconds must be more than 0, and under two days.": seconds is not None
        and not 0 < seconds < 172_800,
    }
    if fault := next((message for message, found in faults.items() if found), None):
        raise typer.BadParameter(fault)
    from railuse.settings import load_settings
    from railuse.stages.speeds.stock import KMH
    from railuse.studies.driving import page, study
    from railuse.studies.driving.files.read import read_route, read_stock
    from railuse.studies.driving.position_error import parse_error
    from railuse.studies.driving.subject import from_files, from_lake
    from railuse.studies.driving.trials import Trials
    from railuse.studies.outputs import check_outside, holding, write_tables

    settings = load_settings(lake=lake)
    tried = None if error is None else Trials(parse_error(error), trials or USUAL_TRIALS, seed)
    given = read_stock(stock, settings.driving) if stock else None
    if path and given:
        subject = from_files(
            given, replace(read_route(path), start_ms=start_kmh * KMH, end_ms=end_kmh * KMH), path
        )
    else:
        assert train is not None and day
        opened = existing_lake(lake)
        check_outside(opened, out or Path("data/drive"))
        subject = from_lake(opened, settings, train, day, given)
    subject = replace(subject, stock=subject.stock.regenerating(regeneration))
    result = study.drive(subject, seconds, keep_times, tried)
    tables, folder = study.result_tables(result), out or Path("data/drive", subject.name)
    with holding(tables) as work:
        write_tables(work, tables, folder)
        page.write_drive_page(result, tables, folder / "drive.html")
        if as_json:
            say(json.dumps(study.summary(result)))
        else:
            page.show_drive(work, result)
            say(f"Wrote {folder / 'drive.html'}, and its tables beside it")


@app.command()
def slack(
    day: Day = None,
    first: Annotated[date | None, FROM] = None,
    last: Annotated[date | None, TO] = None,
    lake: LakePath = None,
) -> None:
    """Add to the lake the minimum time and slack of every planned leg. With no dates, for every day."""
    from railuse.settings import load_settings
    from railuse.studies.driving.layers import show_slack

    show_slack(existing_lake(lake), load_settings(lake=lake), chosen_days(day, first, last))
