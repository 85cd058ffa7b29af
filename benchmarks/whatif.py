"""How long a blockage scenario takes, whether its minutes can be believed, and what TD's coarseness costs.

    python benchmarks/whatif.py time LAKE DAY             the whole command, at the day's busiest stop
    python benchmarks/whatif.py stoppages LAKE STOPPAGES  simulate stoppages whose effects are known
    python benchmarks/whatif.py berths LAKE DAY           choose orders from berths alone

STOPPAGES is a Parquet file with `start_time`, `end_time`, `area_id`, `berth`, `in_td` and `added_minutes`.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from datetime import date, datetime
from pathlib import Path
from statistics import median

import numpy as np

from railuse.clock import UK
from railuse.engine.workspace import Workspace
from railuse.errors import RailuseError
from railuse.lake.database import connect, connect_lake
from railuse.lake.store import Lake, open_lake
from railuse.settings.whatif import WhatifSettings
from railuse.stages.trains.tables import TRAIN_CALLS
from railuse.studies.driving.position_error import parse_error
from railuse.studies.simulation.graphs import WHATIF
from railuse.studies.simulation.question import Question
from railuse.studies.simulation.railway.day import read_day
from railuse.studies.simulation.railway.observed import observe
from railuse.studies.simulation.railway.places import find_site
from railuse.studies.simulation.recovery.position_error import try_errors
from railuse.studies.simulation.study import Study, study_blockage

FULL, PARTIAL = "--start 08:00 --minutes 30", "--start 13:30 --minutes 130 --blockage partial"
CASES = {  # with the seconds that a national day may take
    "full, 30 minutes from 08:00": (FULL, 10),
    "partial, 130 minutes from 13:30": (PARTIAL, 10),
    "full, in planned order": (f"{FULL} --order planned", 10),
    "full, in the best order": (f"{FULL} --order best", 60),
    "full, with the search": (f"{FULL} --search", 60),
    "partial, with the search": (f"{PARTIAL} --search", 60),
    "full, with both": (f"{FULL} --order best --search", 60),
}
SMALLEST_MINUTES = 10
ERRORS = ("berth", "gnss,latency:2")


def run_command(arguments: list[str]) -> tuple[float, float, float, str]:
    """Wall seconds, CPU seconds, peak GB and what it printed."""
    began = time.perf_counter()
    command = [sys.executable, "-m", "railuse", "whatif", *arguments]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        assert process.stdout
        printed = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"Failed: {' '.join(command)}")
    return time.perf_counter() - began, usage.ru_utime + usage.ru_stime, usage.ru_maxrss * 1024 / 1e9, printed


def busiest_stops(lake: Lake, day: date, count: int) -> list[str]:
    select = """
        SELECT tiploc FROM train_calls
        WHERE service_date = ? AND stops AND planned_arrival < planned_departure
        GROUP BY tiploc ORDER BY count(*) DESC, tiploc LIMIT ?"""
    return [row[0] for row in connect_lake(lake, [TRAIN_CALLS]).execute(select, [day, count]).fetchall()]


def time_scenarios(lake: Lake, day: date, repeats: int) -> None:
    with tempfile.TemporaryDirectory() as out:
        common = [
            "--lake",
            str(lake.root),
            "--out",
            out,
            "--day",
            str(day),
            "--at",
            *busiest_stops(lake, day, 1),
        ]
        run_command([*common, *FULL.split()])  # the first run on a machine compiles the simulator
        for case, (flags, target_s) in CASES.items():
            runs = [run_command([*common, *flags.split()]) for _ in range(repeats if target_s < 60 else 1)]
            wall, cpu, peak = (median(column) for column in list(zip(*runs, strict=True))[:3])
            print(f"== {case}: {wall:.1f} s (national target {target_s}), {cpu:.1f} s of CPU, {peak:.2f} GB")
            print(runs[0][3].partition("\nTables:")[0])


def study(lake: Lake, question: Question, settings: WhatifSettings) -> Study:
    with connect() as db:
        day = read_day(Workspace(db, WHATIF), lake, question.day, question.start_time(), question.seconds)
        observed = observe(day, lake, question.day, settings)
        return study_blockage(day, find_site(day, question.at), question, observed, settings)


def stoppages(lake: Lake, file: Path, order: str) -> None:
    select = """
        SELECT epoch(start_time), epoch(end_time), area_id || ':' || berth, added_minutes
        FROM read_parquet(?) WHERE in_td AND added_minutes >= ? ORDER BY start_time"""
    print("| Start | Berth | Minutes | Known | Simulated | Ratio |\n" + "|---" * 6 + "|")
    rows = []
    for start_s, end_s, berth, known in connect().execute(select, [str(file), SMALLEST_MINUTES]).fetchall():
        start, minutes = datetime.fromtimestamp(start_s, UK), round((end_s - start_s) / 60)
        question = Question(start.date(), berth, f"{start:%H:%M}", minutes, "signal")
        try:
            made = study(lake, question, WhatifSettings.model_validate({"order": order}))
            simulated = made.plans["no_action"].outcome.destination_s / 60
        except RailuseError as error:  # a berth that the lake could not place counts as a miss
            print(error, file=sys.stderr)
            simulated = 0
        rows.append((known, simulated))
        figures = f"{known:,.0f} | {simulated:,.0f} | {simulated / known:.2f}"
        print(f"| {start:%d %b %H:%M} | {berth} | {minutes} | {figures} |")
    known, simulated = np.array(rows).T
    ratio = simulated / known
    print(
        f"{np.mean((ratio >= 0.5) & (ratio <= 2)):.0%} of {len(rows)} within a factor of 2 (target 70%); "
        f"median ratio {np.median(ratio):.2f} (target 0.71 to 1.4); "
        f"range {ratio.min():.2f} to {ratio.max():.1f}"
    )


def berths(lake: Lake, day: date, places: int, trials: int) -> None:
    print(
        "| Place | First come, min | Best, min | "
        + " | ".join(f"{e}: changed | Added min" for e in ERRORS)
        + " |"
    )
    print("|---" * (3 + 2 * len(ERRORS)) + "|")
    rows = []
    for place in busiest_stops(lake, day, places):
        made = study(lake, Question(day, place, "08:00", 20), WhatifSettings(order="best"))
        best, first_come = made.plans["no_action"], made.plans["first_come"]
        row = [first_come.outcome.destination_s / 60, best.outcome.destination_s / 60]
        for error in ERRORS:
            simulation, rulings = made.model.simulation, list(best.savings)
            found = try_errors(simulation, made.events, best.outcome, rulings, parse_error(error), trials, 0)
            row += [100 * found.changed.mean(), found.added_s.mean() / 60]
        rows.append(row)
        print(f"| {place} | " + " | ".join(f"{value:,.1f}" for value in row) + " |", flush=True)
    print("| Mean | " + " | ".join(f"{value:,.1f}" for value in np.mean(rows, axis=0)) + " |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    commands = parser.add_subparsers(dest="command", required=True)
    timing, known, coarse = map(commands.add_parser, ("time", "stoppages", "berths"))
    for each in (timing, known, coarse):
        each.add_argument("lake", type=Path)
    for each in (timing, coarse):
        each.add_argument("day", type=date.fromisoformat)
    timing.add_argument("--repeats", type=int, default=3)
    known.add_argument("stoppages", type=Path)
    known.add_argument("--order", default="first_come")
    coarse.add_argument("--places", type=int, default=6)
    coarse.add_argument("--trials", type=int, default=10)
    options = parser.parse_args()
    lake = open_lake(options.lake)
    if options.command == "time":
        time_scenarios(lake, options.day, options.repeats)
    elif options.command == "stoppages":
        stoppages(lake, options.stoppages, options.order)
    else:
        berths(lake, options.day, options.places, options.trials)


if __name__ == "__main__":
    main()
