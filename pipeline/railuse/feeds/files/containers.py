"""Open compression and archives, however they nest, within stated limits."""

import lzma
import tarfile
import tempfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

from railuse.feeds.files.inbox import is_hidden, storable
from railuse.feeds.files.streams import (
    Blocks,
    BlockStream,
    ContentError,
    CutOffError,
    LimitError,
    codec_of,
    decompress,
    peek,
    read_blocks,
)
from railuse.settings.feeds import FeedSettings

FREE_BYTES = 128 << 20  # a file may unpack to this much, however small it is
WORKBOOK_MARKS = {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}
ZIP_FAULTS = (zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, RuntimeError, ValueError, OSError)


@dataclass(frozen=True)
class Member:
    name: str  # the path through the archives; empty for the inbox file itself
    head: bytes
    blocks: Blocks


@dataclass
class Unpacker:
    settings: FeedSettings
    size: int  # of the inbox file
    scratch: Path
    on_fault: Callable[[str, ContentError], None]
    unpacked: int = 0
    members_seen: int = 0

    def members(self, name: str, blocks: Blocks, depth: int = 0) -> Iterator[Member]:
        """Each must be read before the next is asked for. A damaged container costs only itself."""
        if depth > self.settings.max_nesting:
            raise LimitError(f"it is packed more than {self.settings.max_nesting} deep (feeds.max_nesting)")
        try:
            head, blocks = peek(blocks)
            if codec := codec_of(head):
                yield from self.members(name, self.counted(decompress(blocks, codec)), depth + 1)
            elif head.startswith((b"PK\x03\x04", b"PK\x05\x06")):
                yield from self.zip_members(name, head, blocks, depth + 1)
            elif head[257:262] == b"ustar":
                yield from self.tar_members(name, blocks, depth + 1)
            else:
                yield Member(name, head, blocks)
        except LimitError:
            raise
        except ContentError as fault:
            self.on_fault(name, fault)

    def zip_members(self, name: str, head: bytes, blocks: Blocks, depth: int) -> Iterator[Member]:
        with tempfile.TemporaryFile(dir=self.scratch) as copy:
            copy.writelines(blocks)
            try:
                archive = zipfile.ZipFile(copy)
            except ZIP_FAULTS as error:
                raise ContentError(f"the zip is cut off or corrupt ({error})") from None
            declared = sum(info.file_size for info in archive.infolist())
            self.check_size(self.unpacked + declared)
            if WORKBOOK_MARKS & set(archive.namelist()):
                copy.seek(0)
                self.unpacked += declared
                yield Member(name, head, read_blocks(copy))
                return
            for info in archive.infolist():
                if self.admit(info.filename) and not info.is_dir():
                    contents = self.counted(zip_blocks(archive, info))
                    yield from self.members(within(name, info.filename), contents, depth)

    def tar_members(self, name: str, blocks: Blocks, depth: int) -> Iterator[Member]:
        try:
            with tarfile.open(fileobj=BlockStream(blocks), mode="r|", bufsize=1 << 16) as archive:
                for info in archive:
                    if self.admit(info.name) and info.isfile():
                        contents = tar_blocks(archive, info)
                        contents = self.counted(contents) if info.issparse() else contents
                        yield from self.members(within(name, info.name), contents, depth)
        except tarfile.TarError:
            raise CutOffError("the tar is cut off") from None
        # Reading on to the end checks the compression's checksum, and finds a tar that stopped at damage.
        if any(block.strip(b"\0") for block in blocks):
            raise CutOffError("the tar is damaged, and its later members cannot be reached")

    def admit(self, name: str) -> bool:
        self.members_seen += 1
        if self.members_seen > self.settings.max_members:
            raise LimitError(f"it has more than {self.settings.max_members:,} members (feeds.max_members)")
        return not is_hidden(name)

    def counted(self, blocks: Blocks) -> Blocks:
        for block in blocks:
            self.unpacked += len(block)
            self.check_size(self.unpacked)
            yield block

    def check_size(self, unpacked: int) -> None:
        limits = self.settings
        if unpacked > limits.max_unpacked_gb * 1e9:
            raise LimitError(f"it unpacks to more than {limits.max_unpacked_gb:g} GB (feeds.max_unpacked_gb)")
        if unpacked > max(FREE_BYTES, self.size * limits.max_expansion):
            raise LimitError(
                f"it unpacks to over {limits.max_expansion} times its size (feeds.max_expansion)"
            )


def within(archive: str, member: str) -> str:
    return f"{archive}/{storable(member)}" if archive else storable(member)


def zip_blocks(archive: zipfile.ZipFile, info: zipfile.ZipInfo) -> Blocks:
    if info.flag_bits & 1:
        raise ContentError("it has a password. Unzip it into the inbox")
    try:
        with archive.open(info) as stream:
            yield from read_blocks(stream)
    except ZIP_FAULTS as error:
        raise ContentError(f"it cannot be unzipped ({error})") from None


def tar_blocks(archive: tarfile.TarFile, info: tarfile.TarInfo) -> Blocks:
    try:
        if stream := archive.extractfile(info):
            yield from read_blocks(stream)
    except tarfile.TarError:
        raise CutOffError("the tar is cut off") from None
