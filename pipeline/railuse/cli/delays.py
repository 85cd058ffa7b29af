"""The command that fits sub-threshold delay over a range of days."""

from datetime import date
from pathlib import Path
from typing import Annotated

import typer

from railuse.cli.analyse import chosen_days, existing_lake
from railuse.cli.options import FROM, TO, LakePath, parse_day
from railuse.errors import say

app = typer.Typer()

Weekdays = Annotated[bool, typer.Option("--weekdays", help="Leave out Saturdays and Sundays.")]
Rules = Annotated[
    Path | None,
    typer.Option(metavar="CSV", help="Planning rules, in place of the shortest planned times seen."),
]
Slack = Annotated[
    bool, typer.Option("--slack", help="Where no rule gives a minimum running time, use the computed one.")
]
Train = Annotated[str | None, typer.Option(metavar="UID", help="Predict this schedule's lateness.")]
On = Annotated[
    date | None,
    typer.Option(metavar="DAY", parser=parse_day, help="The schedule's date. [default: the range's last]"),
]
Late = Annotated[int, typer.Option(metavar="SECONDS", min=0, max=86_400, help="Its lateness at the origin.")]


@app.command()
def delays(
    first: Annotated[date | None, FROM] = None,
    last: Annotated[date | None, TO] = None,
    lake: LakePath = None,
    weekdays: Weekdays = False,
    rules: Rules = None,
    slack: Slack = False,
    train: Train = None,
    on: On = None,
    late: Late = 0,
    out: Annotated[Path, typer.Option("--out", "-o", metavar="DIR")] = Path("data/delays"),
) -> None:
    """Fit sub-threshold delay to allowances, and map where time is lost. With no dates, every day."""
    if train is None and (on or late):
        raise typer.BadParameter("--on and --late describe a schedule. Name it with --train.")
    from railuse.settings import load_settings
    from railuse.studies.delay_fits import study
    from railuse.studies.delay_fits.fits import fit_range
    from railuse.studies.delay_fits.rules import read_rules

    opened = existing_lake(lake)
    days = study.study_days(opened, chosen_days(None, first, last), weekdays=weekdays)
    given = read_rules(rules) if rules else None
    settings = load_settings(lake=lake)
    if slack:
        from railuse.studies.driving.layers import build_slack

        build_slack(opened, settings, days)
    fits = fit_range(opened, days, settings.delays, given, slack=slack)
    predicted = None if train is None else study.predict_train(opened, fits, train, on or days[-1], late)
    study.write_study(opened, days, fits, predicted, out)
    sources = fits.sections["minimum_source"].to_pylist()
    if rules:
        say(f"{sources.count('rules'):,} fits take their minimum from {rules}")
    if slack:
        say(f"{sources.count('computed'):,} fits take their minimum from leg_slack")
