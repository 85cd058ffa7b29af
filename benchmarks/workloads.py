"""The work that speed.py times. Each function imports what it needs, so that importing is timed too."""

import os
import shutil
import tempfile
from collections.abc import Sequence
from datetime import date, timedelta
from pathlib import Path

from metering import Lap, Meter, metered

QUERIES = {
    "busiest links of the month": """
        SELECT link_id, sum(actual_trains) AS trains FROM utilisation
        GROUP BY link_id ORDER BY trains DESC LIMIT 20""",
    "one link, day by day": """
        SELECT service_date, planned_trains, actual_trains FROM utilisation WHERE link_id = $link""",
    "fullest sections by hour of the day": """
        SELECT section_id, hour(hour_start), avg(consumption_pct) AS used FROM capacity
        WHERE kind = 'actual' GROUP BY ALL ORDER BY used DESC LIMIT 20""",
    "sections that lose most time": """
        SELECT from_tiploc, to_tiploc, sum(delay_s) AS lost FROM section_delays
        GROUP BY ALL ORDER BY lost DESC LIMIT 20""",
    "one train's calls, all month": "FROM train_calls WHERE train_uid = $uid",
    "one train's steps on a day": "FROM train_steps WHERE service_date = $day AND train_uid = $uid",
    "trains over one link on a day": """
        SELECT train_id, entry_time FROM traversals
        WHERE service_date = $day AND link_id = $link AND kind = 'actual'""",
}


def run_pipeline(
    meter: Meter,
    inbox: Sequence[Path | str],
    lake: Path | str,
    days: Sequence[date],
    settled: Sequence[date] = (),
    in_turn: bool = False,
) -> None:
    """What `railuse run` does. The `settled` days are taken as up to date.

    Builds that run side by side share one process, so only those run `in_turn` can have a lap each.
    """
    from railuse.engine.dispatch import ensure_all
    from railuse.engine.runner import Run, read_stamp
    from railuse.engine.views import write_views
    from railuse.feeds.ingest import ingest
    from railuse.lake.store import open_lake
    from railuse.orchestration.backfill import builds_at_once
    from railuse.orchestration.jobs import jobs_for
    from railuse.settings import load_settings
    from railuse.stages.catalogue import STAGES, TABLES

    settings = load_settings(inbox=inbox, lake=lake)
    run = Run(open_lake(settings.lake, create=True), settings, STAGES)
    if in_turn:
        run.on_start = lambda stage, day: meter.begin(f"{stage.name} {day}" if stage.daily else stage.name)
    for stage in STAGES if settled else ():
        if stamp := read_stamp(run.lake, stage, max(settled)):
            run.current.update({(stage.name, day): stamp for day in settled if stage.daily})
    meter.begin("ingest")
    if errors := ingest(run.lake, run.settings).errors:
        raise RuntimeError("\n".join(errors))
    if days:
        meter.begin("planning" if in_turn else "every stage")
        list(ensure_all(run, jobs_for(days), 1 if in_turn else builds_at_once(run.lake, run.settings, days)))
        write_views(run.lake, TABLES)


def upload(folders: dict[str, Path]) -> None:
    """Copy folders to their addresses."""
    from railuse.lake.s3 import Client
    from railuse.settings.storage import BucketPath, as_place

    for address, folder in folders.items():
        place = as_place(address)
        assert isinstance(place, BucketPath)
        client = Client(place, patience_s=60)
        for file in filter(Path.is_file, folder.rglob("*")):
            client.put(str(file.relative_to(folder)), file)


def in_bucket(
    inbox: Sequence[Path | str], lake: str, days: Sequence[date], settled: Sequence[date]
) -> tuple[list[Lap], dict[str, int]]:
    """The laps of a run that starts with an empty cache, and its requests."""
    from railuse.lake.s3 import requests

    with tempfile.TemporaryDirectory() as cache:
        os.environ["RAILUSE_STORAGE__CACHE"] = cache
        return metered(run_pipeline, inbox, lake, days, settled), dict(requests)


def with_history(warm: Path, lake: Path, model: date, copies: int) -> list[date]:
    """Clone a lake, and file the `model` day's partitions under earlier days too. Gives those days.

    Hard links are safe, because a lake's files are only ever replaced whole.
    """
    shutil.rmtree(lake, ignore_errors=True)
    shutil.copytree(warm, lake, copy_function=os.link)
    days = [model - timedelta(back) for back in range(copies, 0, -1)]
    for partition in list(lake.glob(f"*/service_date={model}")):
        for day in days:
            copy = partition.with_name(f"service_date={day}")
            shutil.rmtree(copy, ignore_errors=True)
            shutil.copytree(partition, copy, copy_function=os.link)
    return days


def run_queries(meter: Meter, lake: Path, day: date) -> None:
    import duckdb

    db = duckdb.connect()
    for table in ("utilisation", "capacity", "section_delays", "train_calls", "train_steps", "traversals"):
        db.read_parquet(f"{lake}/{table}/*/*.parquet", hive_partitioning=True).create_view(table)
    link, uid = (
        db.sql(f"SELECT median({column}) FROM {table} WHERE service_date = '{day}'").fetchall()[0][0]
        for column, table in (("link_id", "utilisation"), ("train_uid", "train_calls"))
    )
    values = {"link": link, "uid": uid, "day": day}
    for name, query in QUERIES.items():
        meter.begin(name)
        db.execute(query, {key: value for key, value in values.items() if f"${key}" in query}).fetchall()
