"""Keep an answer in a folder that appears whole, in the lake or elsewhere."""

import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from filelock import FileLock

from railuse.errors import RailuseError
from railuse.lake.store import Lake

SCENARIOS = "scenarios"
RECORD = "scenario.json"
PAGE = "index.html"


@contextmanager
def replacing(folder: Path) -> Iterator[Path]:
    """Yield an empty folder that takes the place of `folder` if nothing fails."""
    aside = folder.parent / ".work"
    staged, previous = aside / f"new-{folder.name}", aside / f"old-{folder.name}"
    aside.mkdir(parents=True, exist_ok=True)
    with FileLock(aside / f"{folder.name}.lock"):
        if previous.exists() and not folder.exists():
            previous.rename(folder)  # a run was killed between its two renames
        if folder.exists() and not (folder / RECORD).is_file():
            raise RailuseError(f"{folder} exists and is not a scenario. Choose another name.")
        try:
            for leftover in (staged, previous):
                shutil.rmtree(leftover, ignore_errors=True)
            staged.mkdir()
            yield staged
            if folder.exists():
                folder.rename(previous)
            staged.rename(folder)
            shutil.rmtree(previous, ignore_errors=True)
        finally:
            shutil.rmtree(staged, ignore_errors=True)


@contextmanager
def replacing_in_bucket(lake: Lake, key: str) -> Iterator[Path]:
    """A bucket renames no folder, so the record goes first and comes back last."""
    with lake.exclusive(key.replace("/", ".")) as staged:
        yield staged
        record = f"{key}/{RECORD}"
        lake.storage.delete(record)
        for file in sorted(staged.iterdir(), key=lambda file: file.name == RECORD):
            lake.storage.put(file, f"{key}/{file.name}")


@contextmanager
def keeping(lake: Lake, out: Path | None, name: str) -> Iterator[tuple[Path, Any]]:
    """Yield a folder to fill, and the place that its files will then have."""
    place = (out or lake.root / SCENARIOS) / name
    with (
        replacing(place)
        if isinstance(place, Path)
        else replacing_in_bucket(lake, f"{SCENARIOS}/{name}") as staged
    ):
        yield staged, place
