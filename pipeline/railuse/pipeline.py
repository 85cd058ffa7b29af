"""The whole job, as `railuse run` does it."""

from collections.abc import Sequence
from datetime import date

from railuse.feeds.ingest import ingest
from railuse.lake.store import open_lake
from railuse.runner import Run, ensure
from railuse.settings import Settings
from railuse.stages import DAY_STAGES, NETWORK_STAGES


def run_days(settings: Settings, days: Sequence[date], *, force: bool = False) -> Run:
    run = Run(open_lake(settings.lake, create=True), settings)
    print(ingest(run.lake, settings))
    for stage in NETWORK_STAGES:
        ensure(run, stage, force=force and not days)
    for day in days:
        for stage in DAY_STAGES:
            ensure(run, stage, day, force=force)
    for stamp in run.built:
        print(stamp.stage, stamp.service_date, stamp.seconds, stamp.rows, stamp.counts, stamp.notes)
    return run
