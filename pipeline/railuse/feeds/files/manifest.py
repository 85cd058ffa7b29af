"""What has been read from the inboxes, and which files in the lake each content gave."""

from collections.abc import Iterable
from dataclasses import asdict, dataclass, field
from datetime import date

from railuse.feeds.files.inbox import FileVersion
from railuse.lake.schema import Table
from railuse.lake.store import STATE, Lake, partition_day

READER_VERSION = 2  # raise it when a release reads the same content differently, to have inboxes read again
MANIFEST = f"{STATE}/ingest/manifest.json"
JOURNAL = f"{STATE}/ingest/journal"  # files that may be in the lake with no owner, until an ingest finishes


@dataclass
class Outcome:
    """What came of reading one content. Messages leave out the file's name, which can change.

    A field that an earlier format lacks takes its default, which is what that format meant.
    """

    settings: str | None = None  # fingerprint of the feed settings, if others could give another outcome
    size: int = 0
    kinds: list[str] = field(default_factory=list)
    pieces: list[str] = field(default_factory=list)  # its files in daily tables, from the lake's root
    parts: dict[str, list[str]] = field(default_factory=dict)  # its shares of the other tables
    records: dict[str, int] = field(default_factory=dict)
    rejected: dict[str, int] = field(default_factory=dict)
    skipped: dict[str, int] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    errors: list[str] = field(default_factory=list)
    cut_off: bool = False
    reader: int = 1
    blank: bool = False  # it has nothing at all in it
    forgotten: bool = False
    whole: bool = True  # no later content has replaced any of it
    name: str = ""  # the file that its timetable headers name
    ages: dict[str, str] = field(default_factory=dict)  # of a reference list

    @property
    def files(self) -> list[str]:
        return self.pieces + [part for parts in self.parts.values() for part in parts]

    @property
    def sound(self) -> bool:
        """Fit to replace an earlier version of its file."""
        return bool(self.records) and not self.errors and not self.cut_off

    @property
    def days(self) -> list[date]:
        return sorted(set(map(partition_day, self.pieces)))

    def has_rows_of(self, tables: Iterable[Table]) -> bool:
        return any(table.name in self.records for table in tables)

    def pieces_of(self, table: Table) -> list[str]:
        return [piece for piece in self.pieces if piece.startswith(f"{table.name}/")]

    def lose(self, table: str, rows: int) -> None:
        self.whole = False
        self.records[table] -= rows
        if not self.records[table]:
            del self.records[table]


@dataclass
class Entry:
    name: str
    version: FileVersion
    digests: list[str]  # the latest content first, then earlier ones that the lake still has rows from
    removed: bool = False  # a run has looked for it and not found it
    settled: bool = True  # its latest content has replaced whatever it should


@dataclass(frozen=True)
class Source:
    """One content's share of a reference table."""

    part: str
    name: str
    has_gone: bool  # from the inboxes
    ages: dict[str, str]


@dataclass
class Manifest:
    lake: Lake
    entries: dict[str, Entry]  # by address
    outcomes: dict[str, Outcome]  # by digest
    combined: dict[str, list[str]]  # what each reference table was last built from
    combination_notes: dict[str, list[str]]
    editions: dict[str, str]  # the files that each reference table is made from, in words
    unfinished: bool  # the journal exists

    @classmethod
    def load(cls, lake: Lake) -> "Manifest":
        stored = lake.read_json(MANIFEST) or {}
        return cls(
            lake,
            {path: Entry(**entry) for path, entry in stored.get("entries", {}).items()},
            {digest: Outcome(**outcome) for digest, outcome in stored.get("outcomes", {}).items()},
            stored.get("combined", {}),
            stored.get("combination_notes", {}),
            stored.get("editions", {}),
            lake.storage.read(JOURNAL) is not None,
        )

    def save(self) -> None:
        stored = {
            "entries": {path: asdict(entry) for path, entry in self.entries.items()},
            "outcomes": {digest: asdict(outcome) for digest, outcome in self.outcomes.items()},
            "combined": self.combined,
            "combination_notes": self.combination_notes,
            "editions": self.editions,
        }
        self.lake.write_json(MANIFEST, stored)

    def holds(self, digest: str, settings: str) -> bool:
        """Whether this content need not be read again."""
        outcome = self.outcomes.get(digest)
        if outcome is None or outcome.forgotten:
            return outcome is not None
        return (
            outcome.whole
            and outcome.reader == READER_VERSION
            and outcome.settings in (None, settings)
            and all(map(self.lake.storage.version, outcome.files))
        )

    def names(self) -> dict[str, str]:
        """What to call each content: by a file that has it now, if there is one."""
        found = [
            (entry.removed or place > 0, entry.name, digest)
            for entry in self.entries.values()
            for place, digest in enumerate(entry.digests)
        ]
        return {digest: name for _, name, digest in sorted(found, reverse=True)}

    def in_use(self) -> set[str]:
        """The contents of the inboxes, and those that stand in for one that cannot be read."""
        digests = set()
        for entry in self.entries.values():
            for digest in [] if entry.removed else entry.digests:
                digests.add(digest)
                if (outcome := self.outcomes[digest]).sound or outcome.blank or outcome.forgotten:
                    break
        return digests

    def sources(self) -> dict[str, list[Source]]:
        """By table, in an order that does not depend on how they came."""
        names, in_use = self.names(), self.in_use()
        found: dict[str, list[Source]] = {}
        for digest in sorted(names):
            outcome = self.outcomes[digest]
            for table in outcome.parts.keys() & outcome.records.keys():
                found.setdefault(table, []).extend(
                    Source(part, names[digest], digest not in in_use, outcome.ages)
                    for part in outcome.parts[table]
                    if self.lake.storage.version(part)
                )
        return found

    def declare(self, files: Iterable[str] = ()) -> None:
        """Call before a file is published or disowned, so that a killed run cannot leave it behind."""
        if (lines := "".join(f"\n{file}" for file in files)) or not self.unfinished:
            self.lake.storage.append(JOURNAL, lines)
        self.unfinished = True

    def finish(self) -> None:
        self.lake.storage.delete(JOURNAL)
        self.unfinished = False

    def sweep(self) -> None:
        """Remove whatever no inbox file accounts for."""
        wanted = {digest for entry in self.entries.values() for digest in entry.digests}
        for digest in set(self.outcomes) - wanted:
            self.declare(self.outcomes.pop(digest).files)
        self.save()
        owned = {file for outcome in self.outcomes.values() for file in outcome.files}
        for name in set((self.lake.storage.read(JOURNAL) or b"").decode().split()) - owned:
            # A torn line may name a folder.
            if self.lake.storage.version(name) and not self.lake.storage.names(name):
                self.lake.storage.delete(name)
