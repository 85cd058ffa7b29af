"""The whole job, as `railuse run` does it."""

import os
import time
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from datetime import date
from itertools import takewhile
from threading import Event

from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn, TimeElapsedColumn

from railuse.errors import RailuseError
from railuse.feeds.ingest import Ingested, ingest
from railuse.lake.store import Lake, open_lake
from railuse.lake.views import write_views
from railuse.runner import Run, ensure
from railuse.settings import Settings
from railuse.stage import Stage
from railuse.stages import DAY_STAGES, NETWORK_STAGES, PRODUCERS, TABLES
from railuse.summary import summary
from railuse.trains.tables import TRAIN_CALLS

SMALL_DAY_CALLS = 100_000  # about a fifth of the country
MOST_DAYS_AT_ONCE = 3


def progress_bar() -> Progress:
    console = Console(stderr=True)
    columns = (
        BarColumn(),
        MofNCompleteColumn(),
        TimeElapsedColumn(),
        TextColumn("{task.description}", markup=False),
    )
    return Progress(*columns, console=console, transient=True, disable=not console.is_terminal)


def require_inboxes(settings: Settings) -> None:
    for inbox in settings.inbox:
        if not inbox.is_dir():
            raise RailuseError(
                f"{inbox}: no such folder. Put the feeds there or give --inbox; `railuse demo` needs none."
            )


def require_input(lake: Lake, settings: Settings, ingested: Ingested) -> None:
    """An empty inbox is fine once the lake holds its feeds, as when old dumps have been cleared away."""
    if not (ingested.read or ingested.unchanged or any(lake.days(table) for table in TABLES)):
        problem = (
            f"{', '.join(map(str, settings.inbox))}: no timetable, feed or reference file could be read."
        )
        raise RailuseError("\n  ".join([problem, *ingested.errors, *ingested.notes]))


def days_at_once(run: Run, days: Sequence[date]) -> int:
    """A small day's queries cannot keep the cores busy, and two large days would need twice the memory."""
    if len(days) < 2:
        return 1
    calls = ensure(run, PRODUCERS[TRAIN_CALLS.name], days[0]).rows[TRAIN_CALLS.name]
    return (
        1 if calls > SMALL_DAY_CALLS else min(run.settings.threads or os.cpu_count() or 1, MOST_DAYS_AT_ONCE)
    )


def run_days(settings: Settings, days: Sequence[date], *, force: bool = False) -> Run:
    """Build the network and then each day. With days, `force` leaves the network alone."""
    require_inboxes(settings)
    started = time.perf_counter()
    run = Run(open_lake(settings.lake, create=True), settings)
    with progress_bar() as progress:
        task = progress.add_task("Reading the inbox", total=len(NETWORK_STAGES) + len(days) * len(DAY_STAGES))

        def show(doing: str) -> None:
            progress.update(task, description=doing)

        def show_stage(stage: Stage, day: date) -> None:
            show(f"{day} {stage.name}" if stage.daily else stage.name)

        def log(done: str) -> None:
            progress.console.out(f"[{time.perf_counter() - started:6.1f} s] {done}", highlight=False)

        def build_day(day: date) -> date:
            for stage in takewhile(lambda _: not stopping.is_set(), DAY_STAGES):
                ensure(run, stage, day, force=force)
                progress.advance(task)
            return day

        run.on_start, stopping = show_stage, Event()
        ingested = ingest(run.lake, settings, lambda name: show(f"Reading {name}"))
        require_input(run.lake, settings, ingested)
        log("inbox read")
        try:
            for stage in NETWORK_STAGES:
                ensure(run, stage, force=force and not days)
                progress.advance(task)
            log("network ready")
            with ThreadPoolExecutor(days_at_once(run, days)) as pool:
                try:
                    for day in pool.map(build_day, days):
                        log(f"{day} ready")
                finally:
                    stopping.set()
        finally:
            write_views(run.lake)
    print(summary(run, ingested, days))
    if ingested.errors:
        raise RailuseError("\n  ".join(["These files were refused. The rest were used.", *ingested.errors]))
    return run
