"""Take files' rows, or built days, out of a lake at the user's word."""

from collections.abc import Callable, Sequence
from datetime import date

from railuse.clock import spans
from railuse.engine.runner import failure_key, job_name, stamp_key
from railuse.engine.status import stamped_days
from railuse.engine.views import write_views
from railuse.errors import RailuseError
from railuse.feeds.files.manifest import Manifest
from railuse.feeds.history.forgetting import contents, readmit, still_held, withdraw
from railuse.feeds.ingest import open_job, settle
from railuse.feeds.tables import REFERENCE_TABLES
from railuse.lake.store import Lake, upgrade
from railuse.settings import Settings
from railuse.stages.catalogue import STAGES, TABLES

MOST_LISTED = 10

Agree = Callable[[list[str]], bool]  # is shown what will happen, and says whether to go on


def describe(manifest: Manifest, digest: str) -> str:
    outcome = manifest.outcomes[digest]
    rows = ", ".join(f"{count:,} rows of {table}" for table, count in outcome.records.items())
    days = f", under {spans(outcome.days)}" if outcome.days else ""
    return f"  {manifest.names()[digest]} (digest {digest[:12]}): {rows or 'no rows'}{days}"


def forget_files(lake: Lake, settings: Settings, files: Sequence[str], every: bool, agree: Agree) -> str:
    """Of the contents that have come under one name, only the latest goes, unless `every` is asked for."""
    with open_job(lake, settings) as job:
        manifest = job.manifest
        going: dict[str, None] = {}
        staying: list[str] = []
        for file in files:
            found = contents(manifest, file)
            stored = [each for each in found if manifest.outcomes[each].records] or found[:1]
            if manifest.outcomes[found[0]].forgotten and not every:
                stored = found[:1]  # saying it twice must not take the content before
            going |= dict.fromkeys(stored if every else stored[:1])
            staying += stored
        lines = ["To be removed from the lake:", *(describe(manifest, each) for each in going)]
        if staying := [each for each in staying if each not in going]:
            lines.append(f"{len(staying):,} earlier contents of the same name stay. Give a digest, or --all:")
            lines += [describe(manifest, each) for each in staying[:MOST_LISTED]]
        lines += [
            f"{address} is still in its inbox, and runs will skip it while it stays there unchanged."
            for digest in going
            for address in still_held(manifest, digest)
        ]
        if not agree(lines):
            return "Nothing was removed."
        outcomes = [manifest.outcomes[each] for each in going]
        upgrade(lake)
        for digest in going:
            withdraw(manifest, digest)
        settle(job)
    write_views(lake, TABLES)
    if any(outcome.has_rows_of(REFERENCE_TABLES) for outcome in outcomes):
        return "Forgotten. Every day that used it is stale until `railuse run` builds it again."
    if days := {day for outcome in outcomes for day in outcome.days}:
        return (
            f"Forgotten. The days that drew on {spans(days)} are stale until `railuse run` builds them again."
        )
    return "Forgotten."


def remember_files(lake: Lake, settings: Settings, files: Sequence[str], agree: Agree) -> str:
    with open_job(lake, settings) as job:
        digests = [contents(job.manifest, file)[0] for file in files]
        for file, digest in zip(files, digests, strict=True):
            if not job.manifest.outcomes[digest].forgotten:
                raise RailuseError(f"{file}: it has not been forgotten.")
        if not agree([f"To be read again: {file}" for file in files]):
            return "Nothing was changed."
        for digest in digests:
            readmit(job.manifest, digest)
        settle(job)
    return "The next run will read it."


def forget_days(lake: Lake, first: date, last: date, agree: Agree) -> str:
    """What was built goes. The parsed feeds stay, so that the days can be built again."""
    jobs = [
        (stage, day)
        for stage in STAGES
        if stage.daily
        for day in sorted({*stamped_days(lake, stage), *(d for t in stage.outputs for d in lake.days(t))})
        if first <= day <= last
    ]
    if not jobs:
        return f"Nothing is built from {first} to {last}."
    stages = ", ".join(dict.fromkeys(stage.name for stage, _ in jobs))
    lines = [
        "To be removed from the lake:",
        f"  {len(jobs):,} built partitions of {spans({day for _, day in jobs})}: {stages}",
        "Their parsed feeds stay. To remove those, forget the files that gave them.",
    ]
    if not agree(lines):
        return "Nothing was removed."
    for stage, day in reversed(jobs):  # if this is stopped, no result is left without what it was made from
        with lake.exclusive(job_name(stage, day)):
            outputs = [key for table in stage.outputs for key in lake.keys(table, day)]
            for key in [*outputs, stamp_key(stage, day), failure_key(stage, day)]:
                if lake.storage.version(key):
                    lake.storage.delete(key)
    write_views(lake, TABLES)
    return "Forgotten. Other days that drew on these are stale, and running them builds again what they need."
