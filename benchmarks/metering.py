"""Time a piece of work in a process of its own, with the peak memory of each part."""

import re
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from contextlib import suppress
from dataclasses import dataclass, field
from multiprocessing import get_context
from pathlib import Path
from typing import Any


@dataclass(frozen=True)
class Lap:
    name: str
    seconds: float
    cpu_seconds: float
    peak_gb: float | None  # known only on Linux


def take_peak_gb() -> float | None:
    """The most memory that this process has held since the last call."""
    with suppress(OSError):
        found = re.search(r"VmHWM:\s*(\d+) kB", Path("/proc/self/status").read_text())
        Path("/proc/self/clear_refs").write_text("5")
        return int(found[1]) * 1024 / 1e9 if found else None
    return None


@dataclass
class Meter:
    name: str = "start-up"
    laps: list[Lap] = field(default_factory=list)
    started: tuple[float, float] = field(default_factory=lambda: (time.perf_counter(), time.process_time()))

    def begin(self, name: str) -> None:
        """End the lap in progress and begin another."""
        wall, cpu = time.perf_counter(), time.process_time()
        self.laps.append(Lap(self.name, wall - self.started[0], cpu - self.started[1], take_peak_gb()))
        self.name, self.started = name, (wall, cpu)


def total(name: str, laps: list[Lap]) -> Lap:
    peak_gb = max((lap.peak_gb for lap in laps if lap.peak_gb), default=None)
    return Lap(name, sum(lap.seconds for lap in laps), sum(lap.cpu_seconds for lap in laps), peak_gb)


def metered(work: Callable[..., object], *arguments: Any) -> list[Lap]:
    meter = Meter()
    work(meter, *arguments)
    meter.begin("")
    return meter.laps


def apart(work: Callable[..., Any], *arguments: Any) -> Any:
    """Call a function in a new interpreter, so that it has its own imports and memory."""
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        return pool.submit(work, *arguments).result()


def measure(work: Callable[..., object], *arguments: Any) -> list[Lap]:
    """The laps of `work(meter, *arguments)`."""
    return apart(metered, work, *arguments)
