"""The studies that same_tables.py puts to both lakes, and what each side wrote and printed for them."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

from railuse.lake.database import connect_lake
from railuse.lake.store import open_lake
from railuse.stages.trains.tables import TRAIN_CALLS
from railuse.studies.forecasting.learn import FEWEST_DAYS

BUSIEST_STOP = "SELECT tiploc FROM train_calls WHERE stops GROUP BY ALL ORDER BY count(*) DESC, tiploc"
LONGEST_RUN = """
    SELECT train_id, train_uid FROM train_calls GROUP BY ALL
    ORDER BY count(actual_departure) DESC, count(*) DESC, train_id"""
RANDOM_ID = re.compile(r"[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}")  # Bokeh gives one to each figure


def commands(folder: Path, day: str | None) -> dict[str, str]:
    """Each study's arguments, for the day given or else the last. A lake of several days is learned from."""
    lake = open_lake(folder / "lake")
    days = [each for each in lake.days(TRAIN_CALLS) if day in (None, str(each))]
    with connect_lake(lake, [TRAIN_CALLS], days[-1:]) as db:
        (place,), (train, uid) = (db.sql(select).fetchall()[0] for select in (BUSIEST_STOP, LONGEST_RUN))
    first, last = days[0], days[-1]
    studies = {
        "report": f"report --from {first} --to {last} --out studies/report.html",
        "train": f"train {train} {last} --out studies/train.html",
        "compare": f"compare {first} {first}..{last} --out studies/compare",
        "delays": f"delays --train {uid} --on {last} --late 60 --out studies/delays",
        "drive": f"drive {train} {last} --out studies/drive",
        "slack": f"slack --day {last}",
        "whatif": f"whatif --day {last} --at {place} --start 08:00 --minutes 10 --out studies",
        "replay": f"replay --day {last} --out studies",
    }
    if len(days) > FEWEST_DAYS:
        studies |= {
            "learn": f"learn --to {days[-2]} --from {first}",
            "forecast": f"forecast --from {last} --out studies/forecast",
        }
    return studies


def run_studies(code: Path, built: Path, folder: Path, day: str | None) -> None:
    """On a copy of the lake, since some of them add to it. A refusal is an answer like any other."""
    shutil.rmtree(folder, ignore_errors=True)
    shutil.copytree(built / "lake", folder / "lake")
    (folder / "studies").mkdir()
    for name, arguments in commands(folder, day).items():
        done = subprocess.run(
            [sys.executable, "-m", "railuse", *arguments.split(), "--lake=lake"],
            cwd=folder,
            env=os.environ | {"PYTHONPATH": str(code / "pipeline")},
            capture_output=True,
            text=True,
        )
        if "Traceback" in done.stderr:
            sys.exit(f"{code} failed on `{arguments}`:\n{done.stderr}")
        (folder / f"studies/{name}.txt").write_text((done.stdout + done.stderr).replace(str(folder), ""))


def text_difference(earlier: Path, later: Path) -> str | None:
    """Where two pages, or two commands' output, first part."""
    was, now = (RANDOM_ID.sub("", file.read_text()) for file in (earlier, later))
    parting = next((n for n, pair in enumerate(zip(was, now, strict=False)) if pair[0] != pair[1]), len(was))
    start = max(parting - 40, 0)
    return None if was == now else f"{was[start : start + 120]!r} became {now[start : start + 120]!r}"
