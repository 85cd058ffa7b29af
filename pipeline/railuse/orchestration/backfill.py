"""The whole job, as `railuse run` does it."""

import os
import time
from collections import Counter
from collections.abc import Iterable, Sequence
from contextlib import ExitStack
from datetime import date
from pathlib import Path
from threading import Lock

from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn, TimeElapsedColumn

from railuse.clock import spans
from railuse.engine.dispatch import ensure_all
from railuse.engine.runner import Run
from railuse.engine.stage import Stage
from railuse.engine.views import write_views
from railuse.errors import RailuseError, printable, say
from railuse.feeds.ingest import Ingested, ingest
from railuse.feeds.tables import TD_MESSAGES, TRUST_MESSAGES
from railuse.lake.store import Lake, open_lake
from railuse.orchestration.jobs import every_job, jobs_for
from railuse.orchestration.summary import summary
from railuse.settings import Settings
from railuse.stages.catalogue import STAGES, TABLES
from railuse.stages.coverage import covered_days

MOST_AT_ONCE = 4
BUILD_BYTES = 2 * 10**9  # the memory in which a national day's stages run without spilling
BUILD_FEED_BYTES = 40 * 10**6  # a busy national day's TD and TRUST, as stored


def builds_at_once(lake: Lake, settings: Settings, days: Iterable[date]) -> int:
    """As many as the cores allow, so long as each has memory enough for the largest day."""
    feeds = (lake.keys(TD_MESSAGES, day) + lake.keys(TRUST_MESSAGES, day) for day in days)
    largest = max((sum(v.size for v in map(lake.storage.version, keys) if v) for keys in feeds), default=0)
    room = settings.memory_bytes / (BUILD_BYTES * max(largest / BUILD_FEED_BYTES, 1))
    return max(min(settings.threads or os.cpu_count() or 1, int(room), MOST_AT_ONCE), 1)


class Display:
    """A run's progress bar, with a line above it for each milestone. It lasts until `stack` closes."""

    def __init__(self, stack: ExitStack, settings: Settings) -> None:
        self.stack, self.settings, self.started = stack, settings, time.perf_counter()
        self.watching, self.starting = False, Lock()
        console, doing = Console(stderr=True), TextColumn("{task.description}", markup=False)
        columns = BarColumn(), MofNCompleteColumn(), TimeElapsedColumn(), doing
        self.bar = Progress(*columns, console=console, transient=True, disable=not console.is_terminal)
        self.task = stack.enter_context(self.bar).add_task("Reading the inbox", total=None)

    def show(self, doing: str) -> None:
        self.bar.update(self.task, description=printable(doing))

    def log(self, done: str) -> None:
        self.bar.console.out(f"[{time.perf_counter() - self.started:6.1f} s] {done}", highlight=False)

    def start(self, stage: Stage, day: date) -> None:
        with self.starting:
            if not self.watching:  # a run with nothing to build needs no Numba
                from railuse.orchestration.compiling import watched

                self.stack.enter_context(watched(self.log, helped=self.settings.threads != 1))
                self.watching = True
        self.show(f"{day} {stage.name}" if stage.daily else stage.name)


def require_inboxes(settings: Settings) -> None:
    for inbox in settings.inbox:
        if isinstance(inbox, Path) and not inbox.is_dir():
            raise RailuseError(
                f"{inbox}: no such folder. Put the feeds there or give --inbox; `railuse demo` needs none."
            )


def require_input(lake: Lake, settings: Settings, ingested: Ingested) -> None:
    """An empty inbox is fine once the lake holds its feeds, as when old dumps have been cleared away."""
    if not (ingested.read or ingested.unchanged or any(lake.holds(table) for table in TABLES if table.daily)):
        problem = (
            f"{', '.join(map(str, settings.inbox))}: no timetable, feed or reference file could be read."
        )
        raise RailuseError("\n  ".join([problem, *ingested.errors, *ingested.notes]))


def run_days(settings: Settings, days: Sequence[date], *, force: bool = False) -> Run:
    """Build the network and each day. With days, `force` leaves the network alone."""
    require_inboxes(settings)
    lake = open_lake(settings.lake, create=True)
    with ExitStack() as stack:
        display = Display(stack, settings)
        run = Run(lake, settings, STAGES, display.start)
        ingested = ingest(lake, settings, lambda name: display.show(f"Reading {name}"))
        require_input(lake, settings, ingested)
        display.log("inbox read")
        asked, days = days, covered_days(lake, days)
        if skipped := set(asked) - set(days):
            ingested.notes.insert(0, f"Skipped, as no timetable, TD or TRUST covers them: {spans(skipped)}.")
        jobs = jobs_for(days)
        forced = every_job(run, days, network=not asked) if force else []
        left = Counter(day for _, day in jobs)
        display.bar.update(display.task, total=len(jobs))
        try:
            for stage, day in ensure_all(run, jobs, builds_at_once(lake, settings, days), forced):
                display.bar.advance(display.task)
                left[day] -= 1
                if stage.daily and not left[day]:
                    display.log(f"{day} ready")
        finally:
            write_views(lake, TABLES)
    say(summary(run, ingested, days))
    if ingested.errors:
        raise RailuseError("\n  ".join(["These files were refused. The rest were used.", *ingested.errors]))
    return run
