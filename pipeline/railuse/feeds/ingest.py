"""Bring the lake's parsed feeds up to date with the inboxes. With nothing to do, it imports nothing heavy."""

import hashlib
import time
from collections import Counter
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from pathlib import Path
from threading import Lock
from typing import TYPE_CHECKING

from railuse.feeds.arrivals import AHEAD, Arrival, in_turn, readers
from railuse.feeds.files.ages import ages_of
from railuse.feeds.files.inbox import FileVersion, InboxFile, is_being_written, scan, storable
from railuse.feeds.files.manifest import Entry, Manifest, Outcome
from railuse.feeds.history.keeping import review
from railuse.feeds.lists.headings import check_mappings
from railuse.feeds.tables import REFERENCE_TABLES, SOURCE_FILES, TRACK_MODEL, USER_LISTS, WAYMARKS
from railuse.lake.store import Lake, upgrade
from railuse.settings import Settings

if TYPE_CHECKING:
    from railuse.lake.database import Connection

SAVE_EVERY_S = 10  # how much finished work a killed run may have to do again


@dataclass
class Ingested:
    read: Counter[str] = field(default_factory=Counter)  # files parsed in this run, by kind
    unchanged: int = 0
    records: Counter[str] = field(default_factory=Counter)  # rows stored, by table
    set_aside: Counter[str] = field(default_factory=Counter)  # records, by reason
    notes: list[str] = field(default_factory=list)  # what was replaced, skipped or left for next time
    editions: dict[str, str] = field(default_factory=dict)  # the files in use, by reference table
    errors: list[str] = field(default_factory=list)  # files refused: the file, the place and the cause


@dataclass
class Job:
    manifest: Manifest
    settings: Settings
    scratch: Path
    stack: ExitStack
    result: Ingested = field(default_factory=Ingested)
    just_read: set[str] = field(default_factory=set)
    opening: Lock = field(default_factory=Lock)

    @cached_property
    def db(self) -> "Connection":
        from railuse.lake.database import connect
        from railuse.lake.write import plain_errors

        self.stack.enter_context(plain_errors(self.scratch))
        spill = self.scratch / "spill"
        return self.stack.enter_context(connect(self.settings.threads, self.settings.database_memory, spill))

    @cached_property
    def fingerprint(self) -> str:
        return hashlib.sha256(self.settings.feeds.model_dump_json().encode()).hexdigest()[:8]


@contextmanager
def open_job(lake: Lake, settings: Settings) -> Iterator[Job]:
    with lake.exclusive("ingest") as scratch, ExitStack() as stack:
        yield Job(Manifest.load(lake), settings, scratch, stack)


def ingest(lake: Lake, settings: Settings, on_file: Callable[[str], None] = lambda name: None) -> Ingested:
    with open_job(lake, settings) as job:
        upgrade(lake)
        check_mappings(settings.feeds)
        files, manifest = scan(settings.inbox, lake.root), job.manifest
        saved, at_once = time.monotonic(), readers(settings)
        pool = ThreadPoolExecutor(at_once)
        try:
            for file, arrival in in_turn(partial(look_at, job, on_file), files, pool, AHEAD * at_once):
                visit(job, file, arrival)
                if time.monotonic() - saved > SAVE_EVERY_S and manifest.unfinished:
                    manifest.save()
                    saved = time.monotonic()
        finally:
            pool.shutdown(cancel_futures=True)
        roots = [f"{str(inbox.resolve()).rstrip('/')}/" for inbox in settings.inbox]
        replaced = review(manifest, {file.address for file in files}, roots, job.scratch)
        settle(job)
        combined = [note for notes in manifest.combination_notes.values() for note in notes]
        return replace(job.result, notes=replaced + job.result.notes + combined, editions=manifest.editions)


def look_at(job: Job, on_file: Callable[[str], None], file: InboxFile) -> Arrival:
    """Parse a file unless the lake has its content. This runs beside `visit`, and changes nothing."""
    manifest, version = job.manifest, file.version()
    entry = manifest.entries.get(file.address)
    known = entry and entry.version == version and entry.name == file.name
    if entry and known and manifest.holds(entry.digests[0], job.fingerprint):
        return Arrival(version, entry.digests[0], known=True)
    if is_being_written(file):
        return Arrival(version, None)
    digest = file.digest()
    if manifest.holds(digest, job.fingerprint):
        return Arrival(version, digest)
    with job.opening:  # two threads that import the same large packages can each see the other's half done
        from railuse.feeds.reader import read_file
        from railuse.lake.database import beside

        db = beside(job.db)
    on_file(file.name)
    scratch = ExitStack()
    with db:
        reading = read_file(file, digest, db, job.settings.feeds, job.fingerprint, job.scratch)
        outcome, staged = scratch.enter_context(reading)
    return Arrival(version, digest, outcome=outcome, staged=staged, scratch=scratch)


def visit(job: Job, file: InboxFile, coming: Future[Arrival]) -> None:
    manifest, result, shown = job.manifest, job.result, storable(file.address)
    try:
        arrival = coming.result()
        with arrival.scratch:
            digest = take_in(job, file, arrival)
    except (FileNotFoundError, PermissionError) as error:
        if error.filename not in map(str, file.paths):
            raise
        if isinstance(error, PermissionError):
            result.errors.append(f"{shown}: {error.strerror}")
        return
    if digest is None:
        result.notes.append(f"{shown}: still being written, so left for next time")
        return
    outcome = manifest.outcomes[digest]
    result.errors += [shown + error for error in outcome.errors]
    # A slip in a list that the user wrote is named until it is mended.
    if not outcome.records or digest in job.just_read or outcome.has_rows_of(USER_LISTS):
        result.notes += [shown + note for note in outcome.notes]
    job.just_read.discard(digest)
    earlier = [manifest.outcomes[each] for each in manifest.entries[file.address].digests[1:]]
    withdrawn = {table.name for table in USER_LISTS if outcome.blank}
    if not (outcome.sound or outcome.forgotten) and any(each.records.keys() - withdrawn for each in earlier):
        result.notes.append(
            f"{shown}: the rows of its earlier version stay until it can be read whole, or `railuse forget` "
            "withdraws them"
        )


def enter(manifest: Manifest, file: InboxFile, version: FileVersion, digest: str) -> None:
    """Record the content that a file has now, above those that it had."""
    entry, outcome = manifest.entries.get(file.address), manifest.outcomes[digest]
    earlier = entry.digests if entry else []
    settled = bool(entry and entry.settled and earlier[0] == digest)
    manifest.declare()
    manifest.entries[file.address] = Entry(
        file.name, version, list(dict.fromkeys([digest, *earlier])), settled=settled
    )
    if outcome.has_rows_of(REFERENCE_TABLES):
        outcome.ages = ages_of(file, outcome.ages)


def take_in(job: Job, file: InboxFile, arrival: Arrival) -> str | None:
    """Store a file's content unless the lake has it. Gives its digest, or None if it changed meanwhile."""
    digest = arrival.digest
    if digest is None or not (arrival.known or file.version() == arrival.version):
        return None
    # An earlier file may have brought the same content while this one was being read.
    if arrival.outcome and not job.manifest.holds(digest, job.fingerprint):
        store(job, digest, arrival.outcome, arrival.staged)
    else:
        job.result.unchanged += 1
    if not arrival.known:
        enter(job.manifest, file, arrival.version, digest)
    return digest


def store(job: Job, digest: str, outcome: Outcome, staged: dict[str, Path]) -> None:
    manifest, result = job.manifest, job.result
    before = manifest.outcomes.get(digest, Outcome())
    if outcome.errors and before.records and not outcome.records:
        # Another release or other settings could read it, and a refusal takes nothing out of the lake.
        outcome = replace(before, errors=outcome.errors, reader=outcome.reader, settings=outcome.settings)
        manifest.outcomes[digest] = outcome
        return
    outcome.ages = before.ages
    manifest.declare([*staged, *before.files])
    for target, source in staged.items():
        manifest.lake.storage.put(source, target)
    manifest.outcomes[digest] = outcome
    result.read.update(outcome.kinds)
    result.records += Counter(outcome.records)
    result.set_aside += Counter(outcome.rejected | outcome.skipped)
    job.just_read.add(digest)


def settle(job: Job) -> None:
    """Rebuild the tables that draw on several files, and remove what has been replaced."""
    manifest = job.manifest
    sources = manifest.sources()
    wanted = {table.name: list(map(repr, sources.get(table.name, []))) for table in REFERENCE_TABLES}
    if wanted[TRACK_MODEL.name]:
        wanted[TRACK_MODEL.name] += wanted[WAYMARKS.name]
    stale = [
        table
        for table in sorted(REFERENCE_TABLES, key=lambda table: table is not WAYMARKS)  # the track needs them
        if wanted[table.name] != manifest.combined.get(table.name, [])
        or (wanted[table.name] and not manifest.lake.keys(table))
    ]
    if not stale and not manifest.unfinished and manifest.lake.keys(SOURCE_FILES):
        return
    from railuse.feeds.files.accounts import write_accounts

    manifest.declare()
    if stale:
        from railuse.feeds.lists.combine import combine

        manifest.combined |= {table.name: ["unfinished"] for table in stale}
        manifest.save()
        for table in stale:
            combine(job.db, manifest, table, sources.get(table.name, []), job.scratch)
            manifest.combined[table.name] = wanted[table.name]
    manifest.sweep()
    write_accounts(job.db, manifest, job.scratch)
    manifest.finish()
