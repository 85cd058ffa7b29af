"""Check that this checkout builds the same tables as an earlier commit, and time the two side by side.

    python benchmarks/same_tables.py 20bc6e2                        the demo, Northern and a day of `rough`
    python benchmarks/same_tables.py HEAD britain --repeats 3       the national timetable, timed in turns
    python benchmarks/same_tables.py HEAD rough --stages capacity   one stage, on the earlier commit's inputs
    python benchmarks/same_tables.py HEAD demo --studies            also each study's tables, page and output

It exits with 1 if any table, count or note differs. The earlier commit's lakes are kept in data/bench.
"""

import argparse
import json
import os
import shutil
import statistics
import subprocess
import sys
import time
from collections.abc import Callable, Iterator, Sequence
from datetime import date
from functools import partial
from pathlib import Path

from bench import ROOT, show
from metering import Lap
from same_studies import run_studies, text_difference

from railuse.engine.runner import ANY_DAY, Run, refresh
from railuse.engine.status import stamped_days
from railuse.lake.database import Connection, connect, literal
from railuse.lake.store import STATE, hash_of, open_lake
from railuse.settings import Settings
from railuse.stages.catalogue import STAGES

# The inboxes under --data, and the day to build. The demo makes its own.
SAMPLES = {
    "northern": (["reference", "northern/inbox"], "2016-03-30"),
    "rough": (["rough/inbox"], "2018-09-05"),
    "weymouth": (["reference", "weymouth-both-ways/inbox"], "2018-01-03"),
    "britain": (["reference", "britain/inbox"], "2018-08-06"),
}
LAKE_FILES = ("**/*.parquet", f"{STATE}/stamps/*")
STUDY_FILES = ("**/*.parquet", "**/*.html", "**/*.csv", "**/*.txt")
Difference = Callable[[Path, Path], str | None]


def check_out(commit: str, cache: Path) -> Path:
    """A copy of the commit, which runs with this environment's libraries."""
    folder = cache / subprocess.check_output(["git", "rev-parse", commit], cwd=ROOT, text=True).strip()[:12]
    if not (code := folder / "code").exists():
        archive = subprocess.check_output(["git", "archive", commit, "pipeline", "sql"], cwd=ROOT)
        code.mkdir(parents=True)
        subprocess.run(["tar", "-x", "-C", code], input=archive, check=True)
    return folder


def build(code: Path, sample: str, data: Path, folder: Path) -> Lap:
    """Build `folder`/lake from nothing, in a process of its own."""
    shutil.rmtree(folder, ignore_errors=True)
    arguments = ["demo", f"--folder={folder}"]
    if sample in SAMPLES:
        inboxes, day = SAMPLES[sample]
        arguments = [
            "run",
            f"--from={day}",
            f"--lake={folder}/lake",
            *(f"--inbox={data / i}" for i in inboxes),
        ]
    started = time.perf_counter()
    child = subprocess.Popen(
        [sys.executable, "-m", "railuse", *arguments],
        env=os.environ | {"PYTHONPATH": str(code / "pipeline")},
        stdout=subprocess.DEVNULL,
        stderr=subprocess.PIPE,
        text=True,
    )
    said = child.stderr.read() if child.stderr else ""
    _, status, used = os.wait4(child.pid, 0)
    if status:
        shutil.rmtree(folder, ignore_errors=True)
        sys.exit(f"{code} failed on {sample}:\n{said}")
    return Lap(
        sample, time.perf_counter() - started, used.ru_utime + used.ru_stime, used.ru_maxrss / 1e6 * 1.024
    )


def rebuild_stages(names: Sequence[str], earlier: Path, later: Path) -> None:
    """In a copy of the earlier lake, build each stored partition of some stages again, and nothing else."""
    shutil.rmtree(later, ignore_errors=True)
    run = Run(open_lake(Path(shutil.copytree(earlier, later))), Settings(), STAGES)
    for stage in (stage for stage in STAGES if stage.name in names):
        days: list[date] = stamped_days(run.lake, stage) if stage.daily else [ANY_DAY]
        for day in days:
            refresh(run, stage, day, force=True)


def row_difference(db: Connection, earlier: Path, later: Path) -> str | None:
    """Rows are compared exactly, in any order."""
    old, new = (f"read_parquet({literal(file)}, hive_partitioning = false)" for file in (earlier, later))
    was, now = ({row[:2] for row in db.sql(f"DESCRIBE FROM {rows}").fetchall()} for rows in (old, new))
    if was != now:
        return f"columns {sorted(was - now)} became {sorted(now - was)}"

    def missing(columns: str, one: str, other: str) -> int:
        return len(db.sql(f"SELECT {columns} FROM {one} EXCEPT ALL SELECT {columns} FROM {other}"))

    names = sorted(f'"{name}"' for name, _ in was)
    gone, come = missing(", ".join(names), old, new), missing(", ".join(names), new, old)
    if not gone and not come:
        return None
    changed = ", ".join(name for name in names if missing(name, old, new) or missing(name, new, old))
    return f"{gone:,} of {len(db.sql(f'FROM {old}')):,} rows went and {come:,} came; {changed or 'no one column'}"


def stamp_difference(earlier: Path, later: Path) -> str | None:
    was, now = (
        {k: json.loads(file.read_text())[k] for k in ("counts", "notes")} for file in (earlier, later)
    )
    return "; ".join(f"{was[part]} became {now[part]}" for part in was if was[part] != now[part]) or None


def differences(earlier: Path, later: Path, patterns: Sequence[str]) -> Iterator[str]:
    """Between two folders: in the rows of any table, in what a build counted or noted, or in any text."""
    was, now = (
        {file.relative_to(folder) for pattern in patterns for file in folder.glob(pattern)}
        for folder in (earlier, later)
    )
    yield from (f"{key}: only in the {'earlier' if key in was else 'later'}" for key in sorted(was ^ now))
    with connect() as db:
        ways: dict[str, Difference] = {".parquet": partial(row_difference, db), ".json": stamp_difference}
        for key in sorted(was & now):
            old, new, difference = earlier / key, later / key, ways.get(key.suffix, text_difference)
            if hash_of(old) != hash_of(new) and (found := difference(old, new)):
                yield f"{key}: {found}"


def are_alike(name: str, earlier: Path, later: Path, patterns: Sequence[str]) -> bool:
    found = list(differences(earlier, later, patterns))
    files = sum(len(list(later.glob(pattern))) for pattern in patterns)
    print(f"{name}: {files:,} files, {len(found) or 'no'} differences", *found, sep="\n  ", flush=True)
    return not found


def middle(name: str, laps: Sequence[Lap]) -> Lap:
    figures = ((lap.seconds, lap.cpu_seconds, lap.peak_gb or 0) for lap in laps)
    return Lap(name, *map(statistics.median, zip(*figures, strict=True)))


def compare(sample: str, options: argparse.Namespace) -> bool:
    base = check_out(options.commit, options.cache)
    earlier, later = base / sample, options.out / sample
    if not earlier.exists():
        build(base / "code", sample, options.data, earlier)
    if options.stages:
        rebuild_stages(options.stages, earlier / "lake", later / "lake")
    else:
        build(ROOT, sample, options.data, later)
    # The builds above have compiled the loops, so neither side is timed doing that.
    turns = [
        (build(base / "code", sample, options.data, earlier), build(ROOT, sample, options.data, later))
        for _ in range(options.repeats)
    ]
    if turns:
        sides = zip((options.commit, "this checkout"), zip(*turns, strict=True), strict=True)
        show(f"{sample}, median of {len(turns)}", [middle(*side) for side in sides])
    alike = are_alike(sample, earlier / "lake", later / "lake", LAKE_FILES)
    if options.studies:
        day = SAMPLES[sample][1] if sample in SAMPLES else None
        before, after = (folder.with_name(f"{sample}-studies") for folder in (earlier, later))
        run_studies(base / "code", earlier, before, day)
        run_studies(ROOT, later, after, day)
        alike &= are_alike(f"{sample}'s studies", before, after, STUDY_FILES)
    return alike


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("commit", help="the earlier commit")
    parser.add_argument(
        "samples", nargs="*", default=["demo", "northern", "rough"], help=f"demo, {', '.join(SAMPLES)}"
    )
    parser.add_argument("--stages", nargs="+", choices=[stage.name for stage in STAGES], metavar="STAGE")
    parser.add_argument("--studies", action="store_true", help="compare the studies of each lake too")
    parser.add_argument("--repeats", type=int, default=0, help="time both sides this many times")
    parser.add_argument("--data", type=Path, default=ROOT.parent / "shared/data", help="the sample data")
    parser.add_argument(
        "--cache", type=Path, default=ROOT / "data/bench/earlier", help="for the earlier lakes"
    )
    parser.add_argument("--out", type=Path, default=ROOT / "data/bench/later", help="for this checkout's")
    options = parser.parse_args()
    if unknown := set(options.samples) - {"demo", *SAMPLES}:
        parser.error(f"there is no sample called {min(unknown)}")
    alike = [compare(sample, options) for sample in options.samples]
    sys.exit(not all(alike))


if __name__ == "__main__":
    main()
