"""Bring a stage's partition up to date: first whatever it reads, then itself if its inputs have changed."""

import hashlib
import json
import pkgutil
import time
from collections.abc import Callable
from dataclasses import asdict, dataclass, field
from datetime import UTC, date, datetime
from pathlib import Path

from railuse.lake.store import WHOLE, Lake, publish, read_json, write_json
from railuse.settings import Settings
from railuse.stage import Input, Stage
from railuse.stages import PRODUCERS

ANY_DAY = date(1970, 1, 1)  # the day of a stage that is not daily


@dataclass
class Stamp:
    """The record of a finished build. It is written last, so a killed build has none."""

    stage: str
    service_date: str | None
    fingerprint: str
    digests: dict[str, str]
    rows: dict[str, int]
    counts: dict[str, int]
    notes: list[str]
    seconds: float
    finished_at: str


@dataclass
class Run:
    lake: Lake
    settings: Settings
    on_start: Callable[[Stage, date], None] = lambda stage, day: None
    built: list[Stamp] = field(default_factory=list)
    current: dict[tuple[str, date], Stamp] = field(default_factory=dict)


def job_name(stage: Stage, day: date) -> str:
    return f"{stage.name}.{day}" if stage.daily else stage.name


def stamp_file(lake: Lake, stage: Stage, day: date) -> Path:
    return lake.state / "stamps" / f"{job_name(stage, day)}.json"


def input_days(run: Run, source: Input, day: date) -> list[date]:
    return list(source.days(run.lake, run.settings, day)) if source.table.daily else [ANY_DAY]


def input_files(run: Run, source: Input, day: date) -> list[Path]:
    return [file for each in input_days(run, source, day) for file in run.lake.files(source.table, each)]


def fingerprint(run: Run, stage: Stage, files: list[list[Path]]) -> str:
    sections = [getattr(run.settings, name).model_dump(mode="json") for name in stage.settings]
    contents = [[(file.parent.name, run.lake.digest(file)) for file in group] for group in files]
    return hashlib.sha256(json.dumps([stage.version, sections, contents]).encode()).hexdigest()[:32]


def output_digests(lake: Lake, stage: Stage, day: date) -> dict[str, str]:
    files = {table.name: lake.folder(table, day) / WHOLE for table in stage.outputs}
    return {name: lake.digest(file) for name, file in files.items() if file.exists()}


def ensure(run: Run, stage: Stage, day: date = ANY_DAY, *, force: bool = False) -> Stamp:
    """Pulling inputs first is what makes the lake the same whatever order days are run in."""
    day = day if stage.daily else ANY_DAY
    if (stage.name, day) in run.current and not force:
        return run.current[stage.name, day]
    for source in stage.inputs:
        if producer := PRODUCERS.get(source.table.name):
            for each in input_days(run, source, day):
                ensure(run, producer, each)
    with run.lake.exclusive(job_name(stage, day)) as scratch:
        files = [input_files(run, source, day) for source in stage.inputs]
        wanted = fingerprint(run, stage, files)
        stored = read_json(stamp_file(run.lake, stage, day))
        fresh = stored and stored["fingerprint"] == wanted
        if fresh and not force and stored["digests"] == output_digests(run.lake, stage, day):
            stamp = Stamp(**stored)
        else:
            run.on_start(stage, day)
            stamp = build(run, stage, day, files, wanted, scratch)
            run.built.append(stamp)
    run.current[stage.name, day] = stamp
    return stamp


def build(run: Run, stage: Stage, day: date, files: list[list[Path]], wanted: str, scratch: Path) -> Stamp:
    # Imported here so that a run with nothing to do stays quick.
    from railuse.lake.database import connect, create_view
    from railuse.lake.write import stage_file
    from railuse.work import Work

    started = time.perf_counter()
    with connect(run.settings.threads, run.settings.memory, scratch / "spill") as db:
        for source, group in zip(stage.inputs, files, strict=True):
            create_view(db, source.table, group, source.view)
        work = Work(db, day, run.settings)
        pkgutil.resolve_name(stage.build)(work)
        rows = {
            table.name: stage_file(db, table, scratch / table.name, in_order=table.name in work.in_order)
            for table in stage.outputs
        }
    stamp_file(run.lake, stage, day).unlink(missing_ok=True)
    for table in stage.outputs:
        publish(scratch / table.name, run.lake.folder(table, day) / WHOLE)
    stamp = Stamp(
        stage=stage.name,
        service_date=str(day) if stage.daily else None,
        fingerprint=wanted,
        digests=output_digests(run.lake, stage, day),
        rows=rows,
        counts={name: int(count) for name, count in work.counts.items()},
        notes=work.notes,
        seconds=round(time.perf_counter() - started, 3),
        finished_at=datetime.now(UTC).isoformat(timespec="seconds"),
    )
    write_json(stamp_file(run.lake, stage, day), asdict(stamp))
    return stamp
