"""The commands that read a lake."""

from datetime import date
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from railuse.cli.options import FROM, TO, LakePath, parse_day, parse_period
from railuse.clock import day_range
from railuse.errors import RailuseError, say

if TYPE_CHECKING:
    from railuse.lake.store import Lake

app = typer.Typer()

RowFormat = StrEnum("RowFormat", "table csv json")
LayerFormat = StrEnum("LayerFormat", "gpkg geojson csv")
Period = Annotated[str, typer.Argument(metavar="DAY_OR_RANGE", help="2024-06-03, or 2024-06-03..2024-06-07")]
Day = Annotated[date | None, typer.Option("--day", metavar="DAY", parser=parse_day, help="One service date.")]
Form = Annotated[RowFormat, typer.Option("--format", help="How to print the rows.")]


def existing_lake(path: Path | None) -> "Lake":
    from railuse.lake.store import open_lake
    from railuse.settings import load_settings

    return open_lake(load_settings(lake=path).lake)


def chosen_days(day: date | None, first: date | None, last: date | None) -> list[date] | None:
    if day and (first or last):
        raise typer.BadParameter("Give --day, or --from and --to, but not both.")
    start = day or first or last
    return day_range(start, last or start) if start else None


@app.command()
def sql(
    query: Annotated[str, typer.Argument(help="DuckDB SQL. Every table of the lake is a view.")],
    lake: LakePath = None,
    form: Form = RowFormat.table,
) -> None:
    """Query the lake."""
    from railuse.settings import load_settings
    from railuse.studies.query import run_sql

    run_sql(existing_lake(lake), load_settings(lake=lake), query, form)


@app.command()
def peek(
    stage: Annotated[str, typer.Argument(help="A stage, such as capacity.")],
    query: Annotated[str | None, typer.Argument(help="One of its queries. With none, list them.")] = None,
    day: Day = None,
    lake: LakePath = None,
    select: Annotated[
        str | None,
        typer.Option("--sql", metavar="SQL", help="Print this instead, such as a count of its rows."),
    ] = None,
    form: Form = RowFormat.table,
) -> None:
    """Run a stage as far as one query, on the lake's stored inputs, and print its rows. Nothing is built."""
    from railuse.engine.runner import Run
    from railuse.settings import load_settings
    from railuse.stages.catalogue import STAGES, stage_named
    from railuse.studies import peek as peeking

    chosen = stage_named(stage)
    if query is None and select:
        raise RailuseError("With --sql, name the query to run as far as.")
    if query is None:
        peeking.list_queries(chosen)
    else:
        peeking.peek(
            Run(existing_lake(lake), load_settings(lake=lake), STAGES), chosen, query, day, select, form
        )


@app.command()
def report(
    day: Day = None,
    first: Annotated[date | None, FROM] = None,
    last: Annotated[date | None, TO] = None,
    lake: LakePath = None,
    out: Annotated[Path, typer.Option("--out", "-o", metavar="FILE")] = Path("data/report.html"),
) -> None:
    """Write one offline HTML page of maps and findings. With no dates, for the last seven days built."""
    from railuse.studies.report.write import write_report

    write_report(existing_lake(lake), chosen_days(day, first, last), out)
    say(f"Wrote {out}")


@app.command()
def train(
    code: Annotated[str, typer.Argument(metavar="UID_OR_HEADCODE")],
    day: Annotated[date, typer.Argument(metavar="DAY", parser=parse_day)],
    lake: LakePath = None,
    out: Annotated[
        Path | None, typer.Option("--out", "-o", metavar="FILE", help="[default: data/trains/TRAIN.html]")
    ] = None,
) -> None:
    """Print one train's planned, predicted and actual running, and draw its map and graph."""
    from railuse.studies.train.running import show_train

    show_train(existing_lake(lake), code, day, out)


@app.command()
def compare(
    before: Period,
    after: Period,
    lake: LakePath = None,
    out: Annotated[Path, typer.Option("--out", "-o", metavar="DIR")] = Path("data/compare"),
) -> None:
    """Write the change in trains a day between two periods, by link and by operator."""
    from railuse.studies.compare.changes import compare as compare_periods

    compare_periods(existing_lake(lake), parse_period(before), parse_period(after), out)


@app.command()
def export(
    layer: Annotated[str, typer.Argument(help="A table, such as utilisation or capacity.")],
    day: Day = None,
    first: Annotated[date | None, FROM] = None,
    last: Annotated[date | None, TO] = None,
    lake: LakePath = None,
    out: Annotated[
        Path | None, typer.Option("--out", "-o", metavar="FILE", help="[default: data/LAYER.gpkg]")
    ] = None,
    form: Annotated[
        LayerFormat | None, typer.Option("--format", help="[default: from the file's name]")
    ] = None,
) -> None:
    """Write a layer as GeoPackage, GeoJSON or CSV. With no dates, every day."""
    from railuse.studies.export import export as export_layer

    file = out or Path("data", f"{layer}.{form or 'gpkg'}")
    rows = export_layer(
        existing_lake(lake), layer, chosen_days(day, first, last), file, form or file.suffix[1:].lower()
    )
    say(f"Wrote {rows:,} rows to {file}")
