"""Find the files under the inboxes, and tell whether each has changed or is still being written."""

import hashlib
import os
import signal
import sys
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path, PurePosixPath

from railuse.errors import RailuseError
from railuse.lake.storage import Storage
from railuse.lake.store import MARKER, STATE, open_storage
from railuse.settings.storage import BucketPath, Place

PARTIAL_SUFFIXES = (".part", ".partial", ".tmp", ".crdownload", ".download", ".filepart")
SHAPEFILE_PARTS = (".shp", ".shx", ".dbf", ".prj", ".cpg")
RDG_TIMETABLES = (".mca", ".cfa")
SIDE_FILES = ((SHAPEFILE_PARTS[:1], SHAPEFILE_PARTS[1:]), (RDG_TIMETABLES, (".dat",)))

FileVersion = list[int | str]


@dataclass(frozen=True)
class InboxFile:
    path: Path
    name: str  # within its inbox, so that the lake does not depend on where the inbox is
    companions: tuple[Path, ...] = ()  # the rest of an unzipped shapefile, or the .DAT of an RDG timetable

    @property
    def address(self) -> str:
        return str(self.path)

    @property
    def paths(self) -> tuple[Path, ...]:
        """Its parts, on this machine."""
        return (self.path, *self.companions)

    def version(self) -> FileVersion:
        """Changes whenever the content may have. The change time sees through a preserved mtime."""
        stats = [path.stat() for path in self.paths]
        return [value for stat in stats for value in (stat.st_size, stat.st_mtime_ns, stat.st_ctime_ns)]

    def modified(self) -> float:
        return self.path.stat().st_mtime

    def size(self) -> int:
        return sum(path.stat().st_size for path in self.paths)

    def digest(self) -> str:
        digest = hashlib.sha256()
        for path in self.paths:
            with path.open("rb") as stream:
                while block := stream.read(1 << 20):
                    digest.update(block)
        return digest.hexdigest()[:32]


@dataclass(frozen=True, kw_only=True)
class BucketFile(InboxFile):
    """It is downloaded only when its content is asked for."""

    inbox: BucketPath
    storage: Storage
    keys: tuple[str, ...]

    @property
    def address(self) -> str:
        return str(self.inbox / self.keys[0])

    @property
    def paths(self) -> tuple[Path, ...]:
        return tuple(map(self.storage.fetch, self.keys))

    def version(self) -> FileVersion:
        return [value for key in self.keys for value in self.storage.version(key) or ()]

    def modified(self) -> float:
        return self.storage.modified(self.keys[0])

    def size(self) -> int:
        return sum(version.size for version in map(self.storage.version, self.keys) if version)


def storable(name: object) -> str:
    """A file name that is safe to store and to show, whatever bytes it is made of."""
    return "".join(letter if letter.isprintable() else "?" for letter in str(name))


def is_hidden(name: str) -> bool:
    """Dot files, and what Office and macOS leave beside real ones."""
    return any(part.startswith((".", "~$", "__MACOSX")) for part in PurePosixPath(name).parts if part != "..")


def is_being_written(file: InboxFile) -> bool:
    if file.name.lower().endswith(PARTIAL_SUFFIXES):
        return True
    return not isinstance(file, BucketFile) and any(map(is_open_for_writing, file.paths))


def is_open_for_writing(path: Path) -> bool:
    """Linux refuses a read lease on such a file. Where leases cannot be had, the answer is no."""
    if sys.platform != "linux":
        return False
    import fcntl

    with path.open("rb") as stream:
        try:
            # A writer that arrives while the lease is held signals us, by default fatally.
            fcntl.fcntl(stream, fcntl.F_SETSIG, signal.SIGURG)
            fcntl.fcntl(stream, fcntl.F_SETLEASE, fcntl.F_RDLCK)
        except BlockingIOError:
            # NFS answers the same for any file that the server has not delegated.
            return not is_on_network(path)
        except OSError:
            return False
    return False


def is_on_network(path: Path) -> bool:
    device = path.stat().st_dev
    mounts = Path("/proc/self/mountinfo").read_text(errors="replace").splitlines()
    return any(
        mount.split()[2] == f"{os.major(device)}:{os.minor(device)}"
        and mount.split(" - ")[1].startswith(("nfs", "cifs", "smb"))
        for mount in mounts
    )


def scan(inboxes: Sequence[Place], lake: Place) -> list[InboxFile]:
    """Every file once, in a fixed order."""
    files: list[InboxFile] = []
    seen: set[Place] = {lake}
    for inbox in inboxes:
        root = inbox.resolve()
        if isinstance(root, Path) and not root.exists():
            raise RailuseError(f"{inbox}: no such inbox. Make the folder, or give --inbox.")
        if root == lake:
            raise RailuseError(f"{inbox}: the inbox and the lake must be different folders.")
        if isinstance(root, BucketPath):
            files += walk_bucket(root, open_storage(root), "", seen)
        else:
            files += walk(root, root, seen) if root.is_dir() else [InboxFile(root, storable(root.name))]
    return files


def walk(folder: Path, root: Path, seen: set[Place]) -> Iterator[InboxFile]:
    if folder.resolve() in seen:
        return
    seen.add(folder.resolve())
    try:
        paths = sorted(path for path in folder.iterdir() if not is_hidden(path.name))
    except OSError as error:
        if folder.name == "lost+found":
            return
        raise RailuseError(f"{folder}: {error.strerror}") from None
    for name, *rest in grouped([path.name for path in paths]):
        path = folder / name
        if path.is_dir():
            yield from walk(path, root, seen)
        elif path.is_file():
            companions = tuple(folder / each for each in rest)
            yield InboxFile(path, storable(path.relative_to(root).as_posix()), companions)


def walk_bucket(inbox: BucketPath, storage: Storage, folder: str, seen: set[Place]) -> Iterator[InboxFile]:
    if inbox / folder in seen:
        return
    seen.add(inbox / folder)
    for names in grouped([name for name in storage.names(folder) if name and not is_hidden(name)]):
        keys = tuple(f"{folder}/{name}".removeprefix("/") for name in names)
        if storage.version(keys[0]):
            yield BucketFile(Path(keys[0]), storable(keys[0]), inbox=inbox, storage=storage, keys=keys)
        yield from walk_bucket(inbox, storage, keys[0], seen)


def grouped(names: list[str]) -> list[list[str]]:
    """A folder's names, each with any side files after it. A folder that is a lake gives none."""
    if MARKER in names and STATE in names:
        return []
    groups = {name: [name] for name in names}
    for leading, beside in SIDE_FILES:
        leaders = {name[:-4]: name for name in names if name.lower().endswith(leading)}
        for name in names:
            if name[:-4] in leaders and name.lower().endswith(beside):
                groups[leaders[name[:-4]]] += groups.pop(name)
    return list(groups.values())
