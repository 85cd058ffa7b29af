"""Bring a stage's partition up to date: first whatever it reads, then itself if its inputs have changed."""

import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import asdict, dataclass, field
from datetime import UTC, date, datetime
from functools import cache, cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from railuse.engine.lookups import changes_nothing, file_part, part_hash, record_changes
from railuse.engine.queries import parsed_once
from railuse.engine.stage import Days, Input, Stage
from railuse.errors import RailuseError
from railuse.lake.storage import OvertakenError, Version
from railuse.lake.store import STATE, Lake, hash_of, whole
from railuse.settings import Settings

if TYPE_CHECKING:
    from railuse.lake.database import Connection

ANY_DAY = date(1970, 1, 1)  # the day of a stage that is not daily
ATTEMPTS = 3  # at a build whose inputs another run keeps replacing
SQL = "the stage's SQL"  # each part of a fingerprint is named as a user is told of its change


@dataclass
class Stamp:
    """The record of a finished build. It is written last, so a killed build has none."""

    stage: str
    service_date: str | None
    fingerprint: dict[str, str]  # a hash of each thing that the results depend on
    digests: dict[str, str]
    rows: dict[str, int]
    counts: dict[str, int]
    notes: list[str]
    seconds: float
    finished_at: str
    versions: dict[str, list[Any]] = field(default_factory=dict)  # of the outputs that have those digests


@dataclass
class Run:
    lake: Lake
    settings: Settings
    stages: Sequence[Stage]  # in running order
    on_start: Callable[[Stage, date], None] = lambda stage, day: None
    cores_taken: Callable[[], int] = lambda: 0  # by builds that run beside one
    built: list[Stamp] = field(default_factory=list)
    current: dict[tuple[str, date], Stamp] = field(default_factory=dict)
    # Many inputs share a choice of days, and making one can mean listing the whole lake.
    chosen: dict[tuple[Days, date], list[date]] = field(default_factory=dict)

    @cached_property
    def producers(self) -> dict[str, Stage]:
        return {table.name: stage for stage in self.stages for table in stage.outputs}

    @cached_property
    def digests(self) -> dict[str, str]:
        return graph_digests(self.lake, tuple(self.stages))


def job_name(stage: Stage, day: date) -> str:
    return f"{stage.name}.{day}" if stage.daily else stage.name


def stamp_key(stage: Stage, day: date) -> str:
    return f"{STATE}/stamps/{job_name(stage, day)}.json"


def failure_key(stage: Stage, day: date) -> str:
    return f"{STATE}/failures/{job_name(stage, day)}.json"


def read_stamp(lake: Lake, stage: Stage, day: date) -> Stamp | None:
    try:
        stamp = Stamp(**lake.read_json(stamp_key(stage, day)))
        for table in stage.outputs:
            if version := stamp.versions.get(table.name):
                lake.digests[whole(table, day), Version(*version)] = stamp.digests[table.name]
    except (TypeError, KeyError, AttributeError):  # absent or damaged
        return None
    return stamp


def input_days(run: Run, source: Input, day: date) -> list[date]:
    if not source.table.daily:
        return [ANY_DAY]
    days = run.chosen.get((source.days, day))
    if days is None:
        days = run.chosen[source.days, day] = list(source.days(run.lake, run.settings, day))
    return days


def input_keys(run: Run, source: Input, day: date) -> list[str]:
    return [key for each in input_days(run, source, day) for key in run.lake.keys(source.table, each)]


def upstream(run: Run, stage: Stage, day: date) -> list[tuple[Stage, date]]:
    """The builds whose outputs this one reads."""
    jobs = {
        (producer.name, each): (producer, each)
        for source in stage.inputs
        if (producer := run.producers.get(source.table.name))
        for each in input_days(run, source, day)
    }
    return list(jobs.values())


def with_on_demand(run: Run, stage: Stage, day: date) -> list[tuple[Stage, date]]:
    """A build, after those that are made on its demand: for the same day, or any if it is not daily."""
    asked = [
        job for job in upstream(run, stage, day) if job[0].on_demand and (job[1] == day or not stage.daily)
    ]
    return list(dict.fromkeys([*(each for job in asked for each in with_on_demand(run, *job)), (stage, day)]))


@cache
def graph_digests(lake: Lake, stages: tuple[Stage, ...]) -> dict[str, str]:
    with parsed_once(lake):
        return {stage.name: stage.graph.digest for stage in stages}


def fingerprint(run: Run, stage: Stage, files: list[list[str]]) -> dict[str, str]:
    parts: dict[str, Any] = {"the stage's version": stage.version, SQL: run.digests[stage.name]}
    parts |= {f"the setting {path}": value for path, value in run.settings.values(stage.settings).items()}
    for source, group in zip(stage.inputs, files, strict=True):
        parts.setdefault(source.table.name, []).append([file_part(k, run.lake.digest(k)) for k in group])
    return {name: part_hash(part) for name, part in parts.items()}


def current_inputs(run: Run, stage: Stage, day: date) -> tuple[list[list[str]], dict[str, str]]:
    files = [input_keys(run, source, day) for source in stage.inputs]
    return files, fingerprint(run, stage, files)


def staleness(run: Run, stage: Stage, day: date, stamp: Stamp) -> str | None:
    """Why a stored build cannot be kept, if it cannot."""
    lake, (files, wanted) = run.lake, current_inputs(run, stage, day)
    if stamp.fingerprint != wanted:
        known = stamp.fingerprint if isinstance(stamp.fingerprint, dict) else {}
        if SQL not in known:
            return "built by an earlier release"
        changed = {name: known.get(name, "") for name in wanted if known.get(name) != wanted[name]}
        if known.keys() != wanted.keys() or not changes_nothing(lake, stage, files, changed):
            return f"{', '.join(changed) or 'its inputs'} changed"
        stamp.fingerprint = wanted
        lake.remember(stamp_key(stage, day), asdict(stamp))
    lost = [t.name for t in stage.outputs if lake.digest(whole(t, day)) != stamp.digests.get(t.name)]
    return f"{', '.join(lost)} deleted or altered since it was built" if lost else None


def ensure(run: Run, stage: Stage, day: date = ANY_DAY, *, force: bool = False) -> Stamp:
    """Pulling inputs first is what makes the lake the same whatever order days are run in."""
    day = day if stage.daily else ANY_DAY
    if not force and (known := run.current.get((stage.name, day))):
        return known
    for _ in range(ATTEMPTS):
        for producer, each in upstream(run, stage, day):
            ensure(run, producer, each)
        if stamp := refresh(run, stage, day, force=force):
            run.current[stage.name, day] = stamp
            return stamp
        run.current.clear()
        run.chosen.clear()
        run.lake.storage.look_again()
    raise RailuseError(f"{job_name(stage, day)}: another run keeps changing its inputs. Run it again later.")


def refresh(run: Run, stage: Stage, day: date, *, force: bool) -> Stamp | None:
    """Build unless up to date. None means that another run got in the way, and nothing was published."""
    try:
        # Most partitions are up to date, and need no lock to be found so.
        stamp = None if force else fresh_stamp(run, stage, day)
        if not stamp:
            with run.lake.exclusive(job_name(stage, day)) as scratch:
                stamp = (None if force else fresh_stamp(run, stage, day)) or rebuild(run, stage, day, scratch)
        if stamp and run.lake.storage.version(failure_key(stage, day)):
            run.lake.storage.delete(failure_key(stage, day))
    except OvertakenError:
        return None
    return stamp


def fresh_stamp(run: Run, stage: Stage, day: date) -> Stamp | None:
    stamp = read_stamp(run.lake, stage, day)
    if stamp and not staleness(run, stage, day, stamp):
        return stamp
    return None


def rebuild(run: Run, stage: Stage, day: date, scratch: Path) -> Stamp | None:
    keys, wanted = current_inputs(run, stage, day)

    def overtaken() -> bool:
        run.lake.storage.look_again()
        return current_inputs(Run(run.lake, run.settings, run.stages), stage, day)[1] != wanted

    run.on_start(stage, day)
    try:
        stamp = build(run, stage, day, keys, wanted, scratch)
        if overtaken():
            return None
        publish_outputs(run.lake, stage, day, stamp, scratch)
    except Exception as error:
        if isinstance(error, OvertakenError) or overtaken():
            return None
        record_failure(run.lake, stage, day, error)
        if isinstance(error, RailuseError):
            raise RailuseError(f"{stage.name}{f' for {day}' * stage.daily}: {error}") from None
        raise
    run.built.append(stamp)
    return stamp


def record_failure(lake: Lake, stage: Stage, day: date, error: Exception) -> None:
    reason = str(error) if isinstance(error, RailuseError) else f"{type(error).__name__}: {error}"
    with suppress(OSError, RailuseError):  # the failure may well be a full disk
        lake.write_json(failure_key(stage, day), {"reason": reason.splitlines()[0], "failed_at": now()})


def now() -> str:
    return datetime.now(UTC).isoformat(timespec="seconds")


@contextmanager
def connect_inputs(run: Run, stage: Stage, files: list[list[str]], scratch: Path) -> Iterator["Connection"]:
    # Imported here and below so that a run with nothing to do stays quick.
    from railuse.lake.database import connect, create_view
    from railuse.lake.write import plain_errors

    limits = run.settings.threads, run.settings.database_memory
    with plain_errors(scratch), connect(*limits, scratch / "spill") as db:
        for source, group in zip(stage.inputs, files, strict=True):
            create_view(db, source.table, [run.lake.storage.fetch(key) for key in group], source.name)
        yield db


def build(
    run: Run, stage: Stage, day: date, files: list[list[str]], wanted: dict[str, str], scratch: Path
) -> Stamp:
    """Leave every output, checked, in the scratch folder."""
    from railuse.engine.work import do_work

    started = time.perf_counter()
    digests = {
        source.name: tuple(map(run.lake.digest, group))
        for source, group in zip(stage.inputs, files, strict=True)
    }
    with connect_inputs(run, stage, files, scratch) as db:
        work = do_work(
            db, stage, day, run.settings, scratch=scratch, digests=digests, cores_taken=run.cores_taken
        )
        rows = {table.name: work.finish(table) for table in stage.outputs}
    return Stamp(
        stage=stage.name,
        service_date=str(day) if stage.daily else None,
        fingerprint=wanted,
        digests={},
        rows=rows,
        counts={name: int(count) for name, count in work.counts.items()},
        notes=work.notes,
        seconds=round(time.perf_counter() - started, 3),
        finished_at=now(),
    )


def publish_outputs(lake: Lake, stage: Stage, day: date, stamp: Stamp, scratch: Path) -> None:
    """If this stops part way, the outputs do not match the stamp before, and so are stale."""
    for table in stage.outputs:
        key, staged = whole(table, day), scratch / table.name
        stamp.digests[table.name] = hash_of(staged)
        record_changes(lake, table, key, staged)
        lake.storage.put(staged, key)
        if version := lake.storage.version(key):
            stamp.versions[table.name] = list(version)
            lake.digests[key, version] = stamp.digests[table.name]
    lake.write_json(stamp_key(stage, day), asdict(stamp))
