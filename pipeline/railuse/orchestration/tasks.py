"""What the Airflow tasks do. These are plain functions, and each returns a summary small enough for XCom.

Airflow fills in the parameters `conn` and `dag_run` from the task's context.
"""

import logging
from collections import Counter
from collections.abc import Callable, Collection, Mapping, Sequence
from datetime import date, datetime, timedelta
from functools import wraps
from typing import Any, ParamSpec, TypeVar

from railuse.clock import day_range
from railuse.engine.dispatch import Job
from railuse.engine.runner import ANY_DAY, Run, ensure, job_name
from railuse.engine.status import Judge, stamped_days
from railuse.errors import RailuseError, printable
from railuse.lake.store import open_lake, open_storage
from railuse.orchestration import arrivals
from railuse.orchestration.jobs import every_job
from railuse.orchestration.summary import set_aside
from railuse.settings import load_settings
from railuse.stages.catalogue import DAY_STAGES, NETWORK_STAGES, STAGES, TABLES, stage_named
from railuse.stages.coverage import covered_days, missing_inputs
from railuse.stages.prediction.stages import HISTORY, history_days

log = logging.getLogger(__name__)

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")
Summary = dict[str, Any]
STAGE_NAMES = [stage.name for stage in STAGES]


def explained(task: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    """Log a failure's cause in one line, ahead of Airflow's account of it."""

    @wraps(task)
    def run(*arguments: Arguments.args, **named: Arguments.kwargs) -> Result:
        try:
            return task(*arguments, **named)
        except RailuseError as error:
            log.error("%s", error)
            raise error.with_traceback(None) from None

    return run


def start_run() -> Run:
    settings = load_settings()
    lake = open_lake(settings.lake, create=True)
    return Run(lake, settings, STAGES, lambda stage, day: log.info("Building %s", job_name(stage, day)))


def update_views(run: Run) -> None:
    from railuse.engine.views import write_views

    write_views(run.lake, TABLES)


def listed(counts: Mapping[str, int]) -> str:
    return ", ".join(f"{count:,} {printable(label)}" for label, count in counts.items() if count) or "nothing"


def bring_up_to_date(run: Run, jobs: Sequence[Job], forced: Collection[Job] = ()) -> Summary:
    """The log ends with what was built, skipped and set aside."""
    log.info("::group::Progress")
    try:
        stamps = [ensure(run, *job, force=job in forced) for job in jobs]
    finally:
        log.info("::endgroup::")
    update_views(run)
    for note in dict.fromkeys(note for stamp in stamps for note in stamp.notes):
        log.warning("%s", printable(note))
    rows = sum((Counter(stamp.rows) for stamp in stamps), Counter[str]())
    counts = sum((Counter(stamp.counts) for stamp in run.built), Counter[str]())
    aside = set_aside(counts)
    skipped = [stamp for stamp in run.current.values() if stamp not in run.built]
    log.info("Built: %s", listed(Counter(f"of {stamp.stage}" for stamp in run.built)))
    log.info("Rows: %s", listed({f"in {table}": count for table, count in rows.items()}))
    log.info("Skipped as up to date: %s", listed({"partitions": len(skipped)}))
    log.info("Set aside: %s", listed(aside))
    return {
        "built": len(run.built),
        "skipped": len(skipped),
        "set_aside": aside,
        "rows": {table: rows[table] for stamp in stamps for table in stamp.rows},
        "warnings": sum(len(stamp.notes) for stamp in stamps),
    }


def from_stage(first: str) -> list[str]:
    return STAGE_NAMES[STAGE_NAMES.index(first) :]


@explained
def download_timetable(conn: Any = None, dag_run: Any = None) -> Summary:
    """Fetch the timetable, if an account is configured. Past days' cannot be had, so a backfill does not."""
    from railuse.orchestration import downloads

    return {} if dag_run.run_type == "backfill" else downloads.timetable(start_run(), conn)


@explained
def download_reference(conn: Any = None) -> Summary:
    """Fetch SMART and CORPUS, if an account is configured."""
    from railuse.orchestration import downloads

    return downloads.reference(start_run(), conn)


@explained
def ingest() -> Summary:
    """Read the inbox's new and changed files. A refused file is logged, and holds up no other."""
    from railuse.feeds.ingest import ingest as read_inboxes

    run = start_run()
    done = read_inboxes(run.lake, run.settings)
    update_views(run)
    for note in done.notes:
        log.warning("%s", printable(note))
    for error in done.errors:
        log.error("%s", printable(error))
    log.info("Built: %s", listed({f"rows of {table}": count for table, count in done.records.items()}))
    log.info("Skipped as unchanged: %s", listed({"files": done.unchanged}))
    log.info("Set aside: %s", listed({**done.set_aside, "files refused": len(done.errors)}))
    return {"read": dict(done.read), "unchanged": done.unchanged, "refused": len(done.errors)}


@explained
def network(forced: Collection[str] = (), days: Sequence[str] = ()) -> Summary:
    """Build the track, signals and berths, if the reference files have changed."""
    run = start_run()
    covered = covered_days(run.lake, map(date.fromisoformat, days))
    jobs = every_job(run, covered, network=True) if forced else [(stage, ANY_DAY) for stage in NETWORK_STAGES]
    return bring_up_to_date(run, jobs, [job for job in jobs if job[0].name in forced])


def service_day(asked: str | None, logical_date: datetime | None, started: datetime, manual: bool) -> date:
    """A scheduled or backfilled run builds its logical date. A trigger's date is often just the present."""
    if asked:
        return date.fromisoformat(asked)
    latest = arrivals.last_complete_day(load_settings(), started)
    if logical_date is None:
        return latest
    return min(logical_date.date(), latest) if manual else logical_date.date()


@explained
def day_is_ready(day: date, now: datetime) -> bool:
    """The day is over and its dumps are in, or the deadline for them has passed."""
    run = start_run()
    end = arrivals.day_end(run.settings, day)
    if now < end:
        log.info("Trains of %s run until %s", day, end)
        return False
    deadline = end + timedelta(hours=run.settings.airflow.deadline_hours)
    if run.settings.download.td_url or run.settings.download.trust_url:
        from railuse.orchestration import downloads

        downloads.dumps(run, day)
    ingest()
    awaited = " and ".join(arrivals.awaited_feeds(run.lake, run.settings, day))
    if awaited and now < deadline:
        log.info("Waiting until %s for %s data up to %s", deadline, awaited, end)
        return False
    if awaited:
        log.warning("The deadline has passed: building %s with incomplete %s data", day, awaited)
    return True


def is_covered(day: date) -> bool:
    run = start_run()
    return arrivals.is_covered(run.lake, run.settings, day)


@explained
def earlier_days(day: str) -> Summary:
    """Match and learn from the earlier days that this day's prediction reads."""
    run = start_run()
    days = history_days(run.lake, run.settings, date.fromisoformat(day))
    return bring_up_to_date(run, [(HISTORY, each) for each in days])


@explained
def build_stage(name: str, day: str) -> Summary:
    return bring_up_to_date(start_run(), [(stage_named(name), date.fromisoformat(day))])


@explained
def build_day(day: str, first_stage: str, force: bool) -> Summary:
    """Build a day from one stage on. An earlier stage is rebuilt only if it is read and is stale."""
    run, names, today = start_run(), from_stage(first_stage), date.fromisoformat(day)
    if not covered_days(run.lake, [today]):
        log.warning("Skipped, as no timetable, TD or TRUST covers it: %s", day)
        return bring_up_to_date(run, [])
    jobs = [job for job in every_job(run, [today], network=False) if job[0].name in names]
    return bring_up_to_date(run, jobs, jobs if force else ())


@explained
def catch_up(day: str, dag_run: Any = None) -> Summary:
    """In a scheduled run, rebuild the recent days that a late file made stale, or that were missed."""
    if dag_run.run_type != "scheduled":
        return {}
    run = start_run()
    today = date.fromisoformat(day)
    began = min(stamped_days(run.lake, DAY_STAGES[-1]), default=today)
    recent = [today - timedelta(back) for back in range(run.settings.airflow.catch_up_days, 0, -1)]
    judge = Judge(run, missing_inputs)
    behind = [
        each
        for each in covered_days(run.lake, recent)
        if each >= began and not all(judge.verdict(stage, each).up_to_date for stage in DAY_STAGES)
    ]
    summary = bring_up_to_date(run, [(stage, each) for each in behind for stage in DAY_STAGES])
    return summary | {"days": [str(each) for each in behind]}


@explained
def report(day: str) -> Summary:
    """Write the day's HTML report."""
    from railuse.studies.report.write import write_report

    run = start_run()
    place, name = run.settings.reports, f"{day}.html"
    reports = open_storage(place)
    with reports.staging() as folder:
        write_report(run.lake, [date.fromisoformat(day)], folder / name)
        reports.put(folder / name, name)
    log.info("Built: %s", place / name)
    return {"file": str(place / name)}


def days_to_rerun(first: str, last: str | None, limit: int) -> list[str]:
    days = day_range(date.fromisoformat(first), date.fromisoformat(last or first))
    if len(days) > limit:
        raise RailuseError(f"{len(days):,} days is more than Airflow's max_map_length of {limit:,}.")
    return [str(day) for day in days]
