"""The inputs and lakes that the parts of speed.py share, and how their results are printed."""

import argparse
import shutil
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
    from national.write import National

ROOT = Path(__file__).resolve().parents[1]
MONTH, YEAR = 28, 365
WARM_DAYS = 2  # built before the days that are timed
MEMORY_GB = 4
SOUTHERN_DAYS = [date(2018, 8, 6) + timedelta(n) for n in range(8)]


def generate(options: argparse.Namespace, traffic: int, days: int) -> "National":
    from national.write import Recipe, write_national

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
    days: int | None = None  # by default, as the options say
    days_run: dict[int, list[Lap]] = field(default_factory=dict)  # by days of history

    @cached_property
    def national(self) -> "National":
        return apart(generate, self.options, self.traffic, self.days or self.options.days)

    @property
    def day(self) -> date:
        return self.national.days[: WARM_DAYS + 1][-1]

    def lake(self, name: object) -> Path:
        return self.options.cache / "lakes" / f"{self.national.folder.name}-{name}"

    def inbox(self, days: list[date]) -> list[Path]:
        return [self.national.reference, self.national.cif, *map(self.national.feeds, days)]

    @cached_property
    def warm_lake(self) -> Path:
        """The timetable, the network, and every day before the one that is timed."""
        lake, earlier = self.lake("warm"), self.national.days[:WARM_DAYS]
        if not self.options.keep_lake:
            shutil.rmtree(lake, ignore_errors=True)
        laps = measure(workloads.run_pipeline, self.inbox(earlier), lake, earlier)
        show(f"Setting up: timetable, network and {len(earlier)} days", [*laps, total("all", laps)])
        print()
        return lake

    def aged_lake(self, name: object, history: int) -> tuple[Path, list[date]]:
        """A copy of the warm lake with that many days of history, and those that are taken as up to date."""
        first, lake = self.national.days[0], self.lake(name)
        return lake, [*workloads.with_history(self.warm_lake, lake, first, history - WARM_DAYS), first]

    def time_day(self, history: int, in_turn: bool = False) -> list[Lap]:
        (lake, settled), inbox = (
            self.aged_lake(history, history),
            self.inbox(self.national.days[: WARM_DAYS + 1]),
        )
        laps = measure(workloads.run_pipeline, inbox, lake, [self.day], settled, in_turn)
        if not in_turn:
            self.days_run[history] = laps
        return laps

    def first_day(self) -> list[Lap]:
        lake = self.lake("first")
        shutil.rmtree(lake, ignore_errors=True)
        measure(workloads.run_pipeline, self.inbox([]), lake, [])
        return measure(workloads.run_pipeline, self.inbox([self.day]), lake, [self.day], (), True)

    def run_day(self, history: int) -> list[Lap]:
        return self.days_run.get(history) or self.time_day(history)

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


def compare(title: str, laps: list[Lap], floor: list[Lap], most: float, most_gb: float = MEMORY_GB) -> None:
    whole, plain = total("all", laps), total("floor: plain Python, only reading the files", floor)
    show(title, [*laps, whole, plain])
    judge("times the floor", whole.seconds / plain.seconds, most)
    judge("peak GB", whole.peak_gb, most_gb)


def beside_floor(
    work: Callable[[], list[Lap]], files: list[Path], repeats: int
) -> tuple[list[Lap], list[Lap]]:
    """The run with the median ratio, and its floor: the mean of one before and one after."""
    runs, before = [], measure(floors.read_json_lines, files)
    for _ in range(repeats):
        laps, after = work(), measure(floors.read_json_lines, files)
        both = total("floor", before + after)
        floor = replace(both, seconds=both.seconds / 2, cpu_seconds=both.cpu_seconds / 2)
        runs.append((total("all", laps).seconds / floor.seconds, laps, [floor]))
        before = after
    runs.sort(key=lambda run: run[0])
    print("Times the floor, in each run:", ", ".join(f"{run[0]:.2f}" for run in runs))
    return runs[repeats // 2][1:]
