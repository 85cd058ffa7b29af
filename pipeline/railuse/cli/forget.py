"""The command that withdraws files and days."""

import sys
from datetime import date
from typing import Annotated

import typer

from railuse.cli.options import FROM, TO, Inbox, LakePath
from railuse.clock import day_range
from railuse.errors import RailuseError, say

app = typer.Typer()

Files = Annotated[
    list[str] | None,
    typer.Argument(metavar="[FILE]...", help="A path, or a `file` or `digest` from source_files."),
]


@app.command()
def forget(
    files: Files = None,
    first: Annotated[date | None, FROM] = None,
    last: Annotated[date | None, TO] = None,
    inbox: Inbox = None,
    lake: LakePath = None,
    every: Annotated[
        bool, typer.Option("--all", help="Every content that has had FILE's name, not just the latest.")
    ] = False,
    undo: Annotated[bool, typer.Option("--undo", help="Let runs read a forgotten FILE again.")] = False,
    dry_run: Annotated[bool, typer.Option("--dry-run", help="Only say what would be removed.")] = False,
    yes: Annotated[bool, typer.Option("--yes", "-y", help="Do not ask, even at a terminal.")] = False,
) -> None:
    """Withdraw the rows of source files, or remove the days built from --from to --to.

    It says what it will remove, and at a terminal asks first. The inbox is never changed.
    """
    from railuse.lake.store import open_lake
    from railuse.orchestration.forgetting import forget_days, forget_files, remember_files
    from railuse.settings import load_settings

    def agree(lines: list[str]) -> bool:
        say(*lines)
        return not dry_run and (yes or not sys.stdin.isatty() or typer.confirm("Go on?"))

    if bool(files) == bool(first or last) or (not files and (not first or every or undo)):
        raise RailuseError("Give either files, or days with --from and --to.")
    settings = load_settings(inbox=inbox, lake=lake)
    opened = open_lake(settings.lake)
    if first:
        say(forget_days(opened, first, day_range(first, last or first)[-1], agree))
    elif undo:
        say(remember_files(opened, settings, files or [], agree))
    else:
        say(forget_files(opened, settings, files or [], every, agree))
