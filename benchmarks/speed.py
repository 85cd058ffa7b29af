"""Time the pipeline on a simulated national railway, beside plain readers measured in the same run.

    python benchmarks/speed.py                    every part but `tenfold`, at full size
    python benchmarks/speed.py day --scale 0.05   one part, on a twentieth of the trains

Inputs are generated once and kept in data/bench.
"""

import argparse
import os
import platform
import shutil
import subprocess
import sys
import time
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from datetime import date, timedelta
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

import floors
import workloads
from metering import Lap, apart, measure, total

if TYPE_CHECKING:
    from railuse.synthetic.national.write import National

ROOT = Path(__file__).resolve().parents[1]
MONTH, YEAR = 28, 365
MEMORY_GB = 4
SOUTHERN_DAYS = [date(2018, 8, 6) + timedelta(n) for n in range(8)]


def generate(options: argparse.Namespace, traffic: int, days: int) -> "National":
    from railuse.synthetic.national.write import Recipe, write_national

    real = options.data / "reference" / "NetworkLinks.zip"
    recipe = Recipe(
        options.scale, traffic, days, seed=options.seed, track_model=real if real.exists() else None
    )
    return write_national(options.cache, recipe, lambda doing: print(f"  generating {doing}", flush=True))


def zipped(*folders: Path) -> list[Path]:
    return sorted(file for folder in folders for file in folder.glob("*.gz"))


@dataclass
class Bench:
    """What several parts need, each made once."""

    options: argparse.Namespace
    traffic: int = 1
    days: int = 3
    days_run: dict[int, list[Lap]] = field(default_factory=dict)  # by days of history

    @cached_property
    def national(self) -> "National":
        return apart(generate, self.options, self.traffic, self.days)

    @property
    def day(self) -> date:
        return self.national.days[-1]

    def lake(self, name: object) -> Path:
        return self.options.cache / "lakes" / f"{self.national.folder.name}-{name}"

    def inbox(self, days: list[date]) -> list[Path]:
        return [self.national.reference, self.national.cif, *map(self.national.feeds, days)]

    @cached_property
    def warm_lake(self) -> Path:
        """The timetable, the network, and every day before the one that is timed."""
        lake, earlier = self.lake("warm"), self.national.days[:-1]
        if not self.options.keep_lake:
            shutil.rmtree(lake, ignore_errors=True)
        laps = measure(workloads.run_pipeline, self.inbox(earlier), lake, earlier)
        show(f"Setting up: timetable, network and {len(earlier)} days", [*laps, total("all", laps)])
        print()
        return lake

    def time_day(self, history: int, in_turn: bool = False) -> list[Lap]:
        days, lake = self.national.days, self.lake(history)
        copied = workloads.with_history(self.warm_lake, lake, days[0], history - len(days[:-1]))
        settled = [*copied, days[0]]
        return measure(workloads.run_pipeline, self.inbox(days), lake, [self.day], settled, in_turn)

    def first_day(self) -> list[Lap]:
        lake = self.lake("first")
        shutil.rmtree(lake, ignore_errors=True)
        measure(workloads.run_pipeline, self.inbox([]), lake, [])
        return measure(workloads.run_pipeline, self.inbox([self.day]), lake, [self.day], (), True)

    def run_day(self, history: int) -> list[Lap]:
        if history not in self.days_run:
            self.days_run[history] = self.time_day(history)
        return self.days_run[history]

    @property
    def month_lake(self) -> Path:
        self.run_day(MONTH)
        return self.lake(MONTH)


def show(title: str, laps: Iterable[Lap]) -> None:
    print(f"{title:<52}{'seconds':>9}{'CPU':>9}{'peak GB':>9}")
    for lap in laps:
        peak = f"{lap.peak_gb:.2f}" if lap.peak_gb else "-"
        print(f"  {lap.name:<50}{lap.seconds:9.2f}{lap.cpu_seconds:9.2f}{peak:>9}")


def judge(what: str, value: float | None, most: float) -> None:
    if value is not None:
        print(f"  {what}: {value:.2f}; target at most {most:g}, {'met' if value <= most else 'MISSED'}")


def compare(title: str, laps: list[Lap], floor: list[Lap], most: float) -> None:
    whole, plain = total("all", laps), total("floor: plain Python, only reading the files", floor)
    show(title, [*laps, whole, plain])
    judge("times the floor", whole.seconds / plain.seconds, most)
    judge("peak GB", whole.peak_gb, MEMORY_GB)


def beside_floor(work: Callable[[], list[Lap]], files: list[Path]) -> tuple[list[Lap], list[Lap]]:
    """The work's laps, and the mean of the floor just before and just after: a shared host's speed drifts."""
    before = measure(floors.read_json_lines, files)
    laps = work()
    both = total("floor", before + measure(floors.read_json_lines, files))
    return laps, [replace(both, seconds=both.seconds / 2, cpu_seconds=both.cpu_seconds / 2)]


def inputs(bench: Bench) -> None:
    print(f"Simulated inputs in {bench.national.folder}; running is for one day")
    for name, size in bench.national.sizes.items():
        print(f"  {name:<50}{size:>12,}")


def day(bench: Bench) -> None:
    bench.warm_lake  # noqa: B018  so that setting up does not come between the floor and the day
    laps, floor = beside_floor(lambda: bench.run_day(MONTH), zipped(bench.national.feeds(bench.day)))
    compare(f"{bench.day}, from raw TD and TRUST", laps, floor, most=4)
    print(
        f"  Of the {MONTH} days of history, {len(bench.national.days) - 1} were built. The rest are copies "
        "of the first, and are not checked for staleness."
    )


def stages(bench: Bench) -> None:
    laps = bench.time_day(MONTH, in_turn=True)
    show(f"{bench.day}, one stage at a time", [*laps, total("all", laps)])
    print("  Laps for other dates are the neighbouring days' work that this day needs or makes stale.")


def history(bench: Bench) -> None:
    month, year = (total(f"{days} days of history", bench.run_day(days)) for days in (MONTH, YEAR))
    show("The same day in lakes of two ages", [month, year])
    judge("a year over a month, allowing a tenth for noise", year.seconds / month.seconds, 1.1)


def tenfold(bench: Bench) -> None:
    """Each is a lake's first day, since days of history at ten times the size would take hours to build."""
    usual = total("usual traffic", Bench(bench.options, days=1).first_day())
    laps = Bench(bench.options, traffic=10, days=1).first_day()
    heavy = total("ten times the trains", laps)
    show("A first day with ten times the input, on the same track", [*laps, heavy, usual])
    judge("times as long", heavy.seconds / usual.seconds, 12)
    judge("peak GB", heavy.peak_gb, MEMORY_GB)


def timetable(bench: Bench) -> None:
    national, lake = bench.national, bench.lake("timetable")
    for folder, reader in ((national.cif, floors.read_cif), (national.json, floors.read_json_lines)):
        shutil.rmtree(lake, ignore_errors=True)
        laps = measure(workloads.run_pipeline, [folder], lake, [])
        compare(f"The full timetable as {folder.name.upper()}", laps, measure(reader, zipped(folder)), most=1)


def southern(bench: Bench) -> None:
    inbox, lake = bench.options.data / "southern" / "inbox", bench.options.cache / "lakes" / "southern"
    if not inbox.is_dir():
        print(f"Southern: skipped, since there is no {inbox}")
        return
    shutil.rmtree(lake, ignore_errors=True)
    laps, floor = beside_floor(
        lambda: measure(workloads.run_pipeline, [inbox], lake, SOUTHERN_DAYS),
        zipped(inbox / "td", inbox / "trust", inbox / "timetable"),
    )
    compare("Eight Southern days, from an empty lake", laps, floor, most=15)


def dijkstra(bench: Bench) -> None:
    sampled, seconds = apart(floors.dijkstra_per_step, bench.month_lake, str(bench.day))
    steps = bench.national.sizes["TD steps"]
    print("The published approach: networkx Dijkstra for every step, with the graph loaded")
    print(
        f"  {seconds * 1000:.3f} ms a step over {sampled:,} steps, so {seconds * steps:,.1f} s for {steps:,}"
    )


def queries(bench: Bench) -> None:
    laps = measure(workloads.run_queries, bench.month_lake, bench.day)[1:]
    show(f"Queries over {MONTH + 1} days of layers", laps)
    judge("slowest, in seconds", max(lap.seconds for lap in laps), 1)


def size(bench: Bench) -> None:
    partitions = bench.month_lake.glob(f"*/service_date={bench.day}")
    sizes = {each.parent.name: sum(file.stat().st_size for file in each.iterdir()) for each in partitions}
    print("A day in the lake, in MB")
    for name, count in [*sorted(sizes.items(), key=lambda item: -item[1]), ("all", sum(sizes.values()))]:
        print(f"  {name:<50}{count / 1e6:9.1f}")


def start_up(bench: Bench) -> None:
    times = []
    for _ in range(5):
        started = time.perf_counter()
        subprocess.run([sys.executable, "-m", "railuse", "--help"], check=True, capture_output=True)
        times.append(time.perf_counter() - started)
    print("railuse --help")
    judge("median of five, in seconds", sorted(times)[2], 0.3)


PARTS: dict[str, Callable[[Bench], None]] = {
    part.__name__: part
    for part in (inputs, day, stages, history, dijkstra, queries, size, timetable, southern, tenfold)
} | {"help": start_up}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("parts", nargs="*", metavar="PART", help=", ".join(PARTS))
    parser.add_argument("--scale", type=float, default=1.0, help="share of the national size")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--cache", type=Path, default=ROOT / "data" / "bench", help="for inputs and lakes")
    parser.add_argument(
        "--data",
        type=Path,
        default=ROOT.parent / "shared" / "data",
        help="holds reference/NetworkLinks.zip and southern/inbox; without it, the track is invented",
    )
    parser.add_argument("--keep-lake", action="store_true", help="reuse the last run's set-up")
    options = parser.parse_args()
    if unknown := sorted(set(options.parts) - set(PARTS)):
        parser.error(f"no part called {', '.join(unknown)}. There are: {', '.join(PARTS)}")
    if not 0 < options.scale <= 1:
        parser.error("--scale must be over 0 and at most 1")
    options.cache = options.cache.resolve()
    print(f"{platform.platform()}, {os.cpu_count()} cores, Python {platform.python_version()}")
    if options.scale < 1:
        print("The national targets are meant for --scale 1: at this size, fixed costs weigh more.")
    bench = Bench(options)
    for name in options.parts or [name for name in PARTS if name != "tenfold"]:
        print()
        PARTS[name](bench)
        sys.stdout.flush()


if __name__ == "__main__":
    main()
