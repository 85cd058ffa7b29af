"""Storage in an S3 bucket, under the same paths as in a folder."""

import hashlib
import io
import tempfile
import threading
import time
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import UTC, datetime
from pathlib import Path, PurePosixPath
from typing import TYPE_CHECKING, BinaryIO

from railuse.lake import cache
from railuse.lake.lease import Lease, check_conditions, leased
from railuse.lake.ranges import BucketFiles
from railuse.lake.s3 import Client
from railuse.lake.storage import OvertakenError, Version
from railuse.settings.storage import BucketPath, StorageSettings

if TYPE_CHECKING:
    from duckdb import DuckDBPyConnection

LISTING_S = 20  # how long a listing is believed, outside a lock


@dataclass
class Listing:
    """All that lies under a table's folder, which one request gives for a thousand files."""

    made: float = field(default_factory=time.monotonic)
    files: dict[str, Version] = field(default_factory=dict)
    folders: defaultdict[str, set[str]] = field(default_factory=lambda: defaultdict(set))

    def add(self, key: str, version: Version) -> None:
        self.files[key] = version
        while key:
            key, _, name = key.rpartition("/")
            self.folders[key].add(name)


class Worker(threading.local):
    """What each thread has to itself."""

    def __init__(self) -> None:
        self.held: list[tuple[Lease, Path]] = []  # its locks and their scratch folders, innermost last


class Bucket:
    def __init__(self, place: BucketPath, settings: StorageSettings) -> None:
        self.place, self.settings = place, settings
        self.client = Client(place, settings.patience_s)
        self.worker = Worker()
        # Shared, so that each thread sees what the others wrote. The lock is held while one is fetched,
        # lest it come back without a file that was put meanwhile.
        self.listings: dict[str, Listing] = {}
        self.listing_lock = threading.RLock()
        self.trusted = False

    def listing(self, folder: str) -> Listing:
        with self.listing_lock:
            top = "" if "" in self.listings else top_of(folder)  # an inbox is listed whole
            listing = self.listings.get(top)
            if not listing or time.monotonic() - listing.made > LISTING_S:
                listing = Listing()
                for key, version in self.client.listing(top):
                    listing.add(key, version)
                self.listings[top] = listing
            return listing

    def names(self, folder: str, ending: str = "") -> list[str]:
        with self.listing_lock:
            return sorted(
                name for name in self.listing(folder).folders.get(folder, ()) if name.endswith(ending)
            )

    def version(self, key: str) -> Version | None:
        return self.listing(key.rpartition("/")[0]).files.get(key)

    def modified(self, key: str) -> float:
        return self.client.head(key).get("LastModified", datetime.now(UTC)).timestamp()

    def look_again(self) -> None:
        with self.listing_lock:
            self.listings.clear()

    def read(self, key: str) -> bytes | None:
        try:
            self.client.get(key, content := io.BytesIO())
        except FileNotFoundError:
            return None
        return content.getvalue()

    def stream(self, key: str) -> BinaryIO:
        return BucketFiles(self, self.client).open(key)

    def copy_name(self, key: str, etag: str) -> str:
        return hashlib.sha256(
            f"{self.client.s3.meta.endpoint_url} {self.place / key} {etag}".encode()
        ).hexdigest()[:32]

    def fetch(self, key: str) -> Path:
        """The file lasts as long as the lock that is held, or with none as long as the process."""
        try:
            return self.fetch_listed(key)
        except OvertakenError:
            self.look_again()
            return self.fetch_listed(key)

    def fetch_listed(self, key: str) -> Path:
        gone = OvertakenError(f"{self.place / key}: it was removed while it was being read. Run it again.")
        if not (version := self.version(key)):
            raise gone

        def download(file: Path) -> None:
            try:
                with file.open("wb") as stream:
                    self.client.get(key, stream, IfMatch=version.tag)
            except FileNotFoundError:
                raise gone from None

        name, held = self.copy_name(key, version.tag), self.worker.held
        # A key is outside text, and may be all dots or too long for a file's name.
        tail = [part[-120:] if part.strip(".") else "_" for part in PurePosixPath(key).parts[-2:]]
        link = Path(held[-1][1] if held else cache.own_folder(self.settings), "in", name, *tail)
        cache.lend(self.settings, name, link, download)
        return link

    @contextmanager
    def staging(self) -> Iterator[Path]:
        with tempfile.TemporaryDirectory(dir=cache.own_folder(self.settings)) as folder:
            yield Path(folder)

    def fence(self, key: str) -> str | None:
        """The ETag that a change must find. It is read before the lease is proved, and so is older than the
        work of any later holder: a worker that stalls at any point from here on fails its condition."""
        if not self.worker.held:
            return None
        etag = self.client.head(key)["ETag"]
        for lease, _ in self.worker.held:
            lease.renew()
        return etag

    def send(self, key: str, content: bytes | Path, size: int) -> str:
        etag = self.client.put(key, content, self.fence(key))
        with self.listing_lock:
            for top in {"", top_of(key.rpartition("/")[0])} & self.listings.keys():
                self.listings[top].add(key, Version(size, etag))
        return etag

    def put(self, staged: Path, key: str) -> None:
        etag = self.send(key, staged, staged.stat().st_size)
        cache.keep(self.settings, self.copy_name(key, etag), staged)

    def write(self, key: str, text: str) -> None:
        self.send(key, content := text.encode(), len(content))

    def append(self, key: str, text: str) -> None:
        self.write(key, (self.read(key) or b"").decode() + text)

    def delete(self, key: str) -> None:
        if self.version(key) and (etag := self.fence(key)) != "":
            self.client.call("delete_object", key, **({"IfMatch": etag} if etag else {}))
            with self.listing_lock:
                for top in ("", top_of(key.rpartition("/")[0])):
                    self.listings.pop(top, None)

    @contextmanager
    def lock(self, job: str) -> Iterator[Path]:
        if not self.trusted:
            check_conditions(self.client, "_state/leases/probe")
            self.trusted = True
        with (
            leased(self.client, f"_state/leases/{job}", self.settings.lease_s) as lease,
            self.staging() as folder,
        ):
            self.look_again()
            self.worker.held.append((lease, folder))
            try:
                (scratch := folder / "scratch").mkdir()
                yield scratch
            finally:
                self.worker.held.pop()

    def attach(self, db: "DuckDBPyConnection") -> str:
        if not db.filesystem_is_registered(BucketFiles.protocol):
            db.register_filesystem(BucketFiles(self, self.client))
        return f"{BucketFiles.protocol}://"


def top_of(folder: str) -> str:
    """The folder that is listed as one: a table's, or one kind of bookkeeping."""
    parts = folder.split("/")
    return "/".join(parts[: 1 + (parts[0] == "_state")])
