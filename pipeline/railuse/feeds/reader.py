"""Read one inbox file: open its containers, and hand each member to the parser for its content."""

import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path, PurePosixPath

import pyarrow as pa

from railuse.errors import RailuseError
from railuse.feeds.files.containers import Member, Unpacker
from railuse.feeds.files.inbox import SHAPEFILE_PARTS, InboxFile, storable
from railuse.feeds.files.manifest import READER_VERSION, Outcome
from railuse.feeds.files.recognise import OPENS_AS_JSON, binary_form, text_form
from railuse.feeds.files.staging import MemberSink, Staging, abridged, located
from railuse.feeds.files.streams import (
    Blocks,
    ContentError,
    CutOffError,
    ForeignError,
    LimitError,
    as_stream,
    as_utf8,
    read_blocks,
    short_lines,
    spool,
)
from railuse.feeds.messages.collecting import Messages
from railuse.feeds.messages.envelopes import as_envelopes, has_wrapped_lines, holds_messages
from railuse.feeds.messages.framing import CUT_OFF
from railuse.feeds.schedules import cif, rdg, schedule_json
from railuse.feeds.schedules.headers import Header
from railuse.lake.database import Connection
from railuse.settings.feeds import FeedSettings

SHAPEFILE_EXTRAS = (".sbn", ".sbx", ".qix", ".qpj", ".qmd")


@dataclass
class Reader:
    settings: FeedSettings
    staging: Staging
    messages: Messages
    outcome: Outcome
    shapefiles: dict[str, dict[str, Path]] = field(default_factory=dict)
    companions: list[str] = field(default_factory=list)
    rdg_sets: rdg.Sets = field(default_factory=rdg.Sets)
    undated: dict[str, Path] = field(default_factory=dict)  # RDG timetables, whose date may yet come
    has_rows: bool = False

    def read_all(self, file: InboxFile) -> None:
        unpacker = Unpacker(self.settings, self.outcome.size, self.staging.folder, self.container_fault)
        for path in file.paths:
            with path.open("rb") as stream:
                is_part = len(file.paths) > 1 or path.suffix.lower() in SHAPEFILE_PARTS
                name = storable(path.name) if is_part else ""
                for member in unpacker.members(name, read_blocks(stream)):
                    with self.sink(member.name) as sink:
                        self.read(member, sink)
        for name, spooled in self.undated.items():
            with self.sink(name) as sink, spooled.open("rb") as stream:
                self.read_cif(read_blocks(stream), sink)
        for name, parts in self.shapefiles.items():
            from railuse.feeds.lists.layers import read_shapefile

            with self.sink(name + ".shp") as sink:
                read_shapefile(parts, sink, self.settings)
        with self.sink("") as sink:
            self.messages.store_vstp(sink)
        self.messages.store(whole := self.staging.sink())
        if self.companions:
            whole.note(f"skipped {', '.join(self.companions[:10])}, which are not needed")

    @contextmanager
    def sink(self, member: str) -> Iterator[MemberSink]:
        """A member that is refused takes nothing else with it."""
        sink = self.staging.sink(member)
        try:
            yield sink
        except LimitError:
            raise
        except ForeignError as error:
            sink.note(f"{error}, so skipped")
        except RailuseError as error:
            sink.refused = True
            self.outcome.errors.append(located(member, str(error)))
        finally:
            self.has_rows |= bool(sink.kinds)
            sink.close()

    def container_fault(self, name: str, fault: ContentError) -> None:
        if isinstance(fault, CutOffError) and self.has_rows:
            self.cut_off(self.staging.sink(name), fault)
        else:
            self.outcome.errors.append(located(name, str(fault)))

    def cut_off(self, sink: MemberSink, fault: ContentError) -> None:
        self.outcome.cut_off = True
        sink.note(f"{fault}; what came before is kept")

    def read(self, member: Member, sink: MemberSink) -> None:
        path = PurePosixPath(member.name)
        head, blocks, suffix = member.head, member.blocks, path.suffix.lower()
        if suffix in SHAPEFILE_PARTS:  # only their names tie these together
            self.staging.uses_settings = True
            parts = self.shapefiles.setdefault(str(path.with_suffix("")), {})
            parts[suffix] = spool(blocks, self.staging.new_file())
            return
        if not (form := binary_form(head)):
            head, blocks = as_utf8(head, blocks)
            form = text_form(head)
            self.rdg_sets.notice(self.path_of(sink), head)
        try:
            if (
                form == "cif"
                and rdg.is_timetable(member.name)
                and not self.rdg_sets.is_dated(self.path_of(sink))
            ):
                self.undated[member.name] = spool(blocks, self.staging.new_file())
            elif form == "cif":
                self.read_cif(blocks, sink)
            elif form == "schedule_json":
                schedule_json.parse(as_stream(short_lines(blocks, self.settings.max_line_mb)), sink)
                sink.kinds.add("JSON timetable")
            elif form == "messages" and not OPENS_AS_JSON.match(head) and has_wrapped_lines(head, 1):
                self.read_lines(blocks, sink)
            elif form == "messages" or (form == "records" and holds_messages(head)):
                self.messages.read(blocks, sink)
            elif form == "empty":
                for _ in blocks:  # to learn whether it is empty because it was cut off
                    pass
            elif not self.read_table(form, Member(member.name, head, blocks), sink):
                if form in ("delimited", "records") and has_wrapped_lines(head):
                    self.read_lines(blocks, sink)
                elif suffix in rdg.COMPANIONS:
                    self.companions.append(path.name)
                elif suffix not in SHAPEFILE_EXTRAS:
                    sink.note("not recognised, so skipped")
        except CutOffError as fault:
            if not self.messages.has_read(sink):
                raise
            self.cut_off(sink, fault)

    def path_of(self, sink: MemberSink) -> str:
        return f"{self.staging.name}/{sink.member}".removesuffix("/")

    def read_lines(self, blocks: Blocks, sink: MemberSink) -> None:
        self.messages.read(as_envelopes(short_lines(blocks, self.settings.max_line_mb)), sink)

    def read_cif(self, blocks: Blocks, sink: MemberSink) -> None:
        def corrected(header: Header) -> Header:
            header = self.rdg_sets.corrected(self.path_of(sink), header)
            if header.cut_time.date() == rdg.FROZEN_DAY:
                sink.note(rdg.UNDATED)
            return header

        cif.parse(as_stream(short_lines(blocks, self.settings.max_line_mb)), sink, corrected)
        sink.kinds.add("CIF timetable")

    def read_table(self, form: str | None, member: Member, sink: MemberSink) -> bool:
        from railuse.feeds.tabular import read_tabular

        self.staging.uses_settings = True
        return bool(form and read_tabular(form, member, sink, self.settings, self.messages))


def add_flat(messages: Messages, texts: pa.Table) -> None:
    """Polars is slow to load, and dumps do without it."""
    from railuse.feeds.messages.logs import add_flat_messages

    add_flat_messages(messages, texts)


@contextmanager
def read_file(
    file: InboxFile, digest: str, db: Connection, settings: FeedSettings, fingerprint: str, scratch: Path
) -> Iterator[tuple[Outcome, dict[str, Path]]]:
    """The outcome, and the finished files by their place in the lake. They last as long as the context."""
    with tempfile.TemporaryDirectory(dir=scratch) as folder:
        staging = Staging(file.name, digest, Path(folder))
        outcome = Outcome(size=file.size(), reader=READER_VERSION)
        reader = Reader(settings, staging, Messages(db, settings, staging, add_flat), outcome)
        try:
            reader.read_all(file)
        except LimitError as error:
            outcome.errors = [located("", str(error))]
            staging.sinks.clear()
            staging.notes.clear()
        finally:
            reader.messages.discard()
        # Stages know a piece by its name, so that must say how it was read.
        mapped = staging.uses_settings and (settings.headings or settings.log_timezone or settings.date_order)
        staged = staging.finish(f"{digest}-r{READER_VERSION}" + f"-{fingerprint}" * bool(mapped), outcome)
        if outcome.rejected and not outcome.records and not outcome.errors:
            outcome.errors, outcome.notes = outcome.notes, []  # nothing in it could be read
        if not (outcome.records or outcome.errors or outcome.notes):
            outcome.notes, outcome.blank = [located("", "it holds nothing to store, so skipped")], True
        outcome.name = file.name
        outcome.errors = abridged(outcome.errors)
        outcome.cut_off |= CUT_OFF in outcome.rejected
        outcome.settings = fingerprint if staging.uses_settings or outcome.errors else None
        yield outcome, staged
