"""Where things live in a lake, and the file operations that keep it whole."""

import hashlib
import json
import os
import shutil
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from datetime import date
from pathlib import Path
from typing import Any

from filelock import FileLock

from railuse.errors import RailuseError
from railuse.lake.schema import Table

FORMAT_VERSION = 1
WHOLE = "data.parquet"  # a partition that is one file, so that a rename replaces it


@dataclass(frozen=True)
class Lake:
    root: Path

    @property
    def state(self) -> Path:
        """Bookkeeping: stamps, digests, locks and unfinished files. Nothing here ends in .parquet."""
        return self.root / "_state"

    def folder(self, table: Table, day: date | None = None) -> Path:
        folder = self.root / table.name
        return folder / f"service_date={day}" if table.daily and day else folder

    def files(self, table: Table, day: date | None = None) -> list[Path]:
        """One partition's files, or with no day the whole table's."""
        folder = self.folder(table, day)
        if table.daily and day is None:
            return sorted(folder.glob("*/*.parquet"))
        return [folder / name for name in parquet_names(folder)]

    def days(self, table: Table) -> list[date]:
        folders = self.folder(table).glob("service_date=*")
        return sorted(partition_day(folder) for folder in folders if parquet_names(folder))

    def digest(self, file: Path) -> str:
        """A file's content hash, worked out once for each version of the file."""
        if file.name != WHOLE:
            return file.stem  # named after the content that it was parsed from
        memo = self.state / "digests" / file.relative_to(self.root).with_suffix(".json")
        with file.open("rb") as stream:
            stat = os.fstat(stream.fileno())  # of the open file, as another run may replace the named one
            version = [stat.st_size, stat.st_mtime_ns, stat.st_ino]
            known = read_json(memo)
            if known and known["version"] == version:
                return known["digest"]
            digest = hashlib.file_digest(stream, "sha256").hexdigest()[:32]
        with suppress(OSError):  # a full or read-only lake can still be looked at
            write_json(memo, {"version": version, "digest": digest})
        return digest

    @contextmanager
    def exclusive(self, job: str) -> Iterator[Path]:
        """Hold a job's lock and yield its empty scratch folder. The lock dies with its process."""
        scratch = self.state / "scratch" / job
        (self.state / "locks").mkdir(parents=True, exist_ok=True)
        with FileLock(self.state / "locks" / f"{job}.lock"):
            shutil.rmtree(scratch, ignore_errors=True)
            scratch.mkdir(parents=True)
            try:
                yield scratch
            finally:
                shutil.rmtree(scratch, ignore_errors=True)


def parquet_names(folder: Path) -> list[str]:
    """Judging a day lists hundreds of folders, and this is several times quicker than a glob."""
    try:
        with os.scandir(folder) as entries:
            return sorted(entry.name for entry in entries if entry.name.endswith(".parquet"))
    except (FileNotFoundError, NotADirectoryError):
        return []


def partition_day(folder: Path) -> date:
    return date.fromisoformat(folder.name.removeprefix("service_date="))


def open_lake(root: Path, *, create: bool = False) -> Lake:
    marker = root / "railuse.json"
    if not marker.exists():
        if not create:
            raise RailuseError(f"{root}: no lake here. Make one with `railuse run`, or give --lake.")
        write_json(marker, {"format_version": FORMAT_VERSION})
    record = read_json(marker)
    version = record.get("format_version") if isinstance(record, dict) else None
    if not isinstance(version, int):
        raise RailuseError(f"{marker}: no format_version can be read from this file.")
    if version > FORMAT_VERSION:
        raise RailuseError(
            f"{marker}: the lake has format version {version}, and this railuse reads up to "
            f"{FORMAT_VERSION}. Upgrade railuse."
        )
    return Lake(root.resolve())


def publish(staged: Path, target: Path) -> None:
    """Make a finished file visible in one step, and only once it is on the disk."""
    with staged.open("rb+") as stream:
        os.fsync(stream.fileno())
    target.parent.mkdir(parents=True, exist_ok=True)
    staged.replace(target)


def write_text(target: Path, text: str) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    staged = target.with_name(f".{uuid.uuid4().hex}.part")
    try:
        staged.write_text(text, encoding="utf-8")
        publish(staged, target)
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(target)) from None  # a failed write names no file
    finally:
        staged.unlink(missing_ok=True)


def write_json(target: Path, value: Any) -> None:
    write_text(target, json.dumps(value, indent=1, sort_keys=True, default=str) + "\n")


def read_json(file: Path) -> Any:
    """None when the file is absent or damaged: bookkeeping can always be made again."""
    try:
        return json.loads(file.read_bytes())
    except (FileNotFoundError, ValueError):
        return None
