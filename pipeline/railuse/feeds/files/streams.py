"""Bytes as a run of blocks: decompress them, peek at them, and turn UTF-16 into UTF-8."""

import bz2
import codecs
import io
import lzma
import re
from collections.abc import Callable, Iterator
from itertools import chain
from pathlib import Path
from typing import IO, Any

import zstandard
from isal import igzip_lib

from railuse.errors import RailuseError

Blocks = Iterator[bytes]

BLOCK_BYTES = 1 << 20
HEAD_BYTES = 1 << 16
MEMBER_BYTES = 1 << 14
WINDOW_BYTES = 1 << 30  # the most memory that a compressed stream may ask for


class ContentError(RailuseError):
    """A member cannot be read. The message gives the place and cause; the reader adds the file's name."""


class CutOffError(ContentError):
    """The data ends early, but what came before is good."""


class ForeignError(ContentError):
    """The headings were those of a known list, but the values show it to be something else."""


class LimitError(ContentError):
    """A stated limit was passed, which refuses the whole inbox file."""


class ZstdDecompressor:
    """zstandard cannot cap its output as the others do, so it is fed a little at a time."""

    SLICE_BYTES = 2048

    def __init__(self) -> None:
        self.frame = zstandard.ZstdDecompressor(max_window_size=WINDOW_BYTES).decompressobj()
        self.waiting = memoryview(b"")
        self.eof, self.needs_input, self.unused_data = False, True, b""

    def decompress(self, data: bytes, max_length: int) -> bytes:
        self.waiting = memoryview(data) if data else self.waiting
        output = bytearray()
        while self.waiting and len(output) < max_length and not self.frame.eof:
            output += self.frame.decompress(self.waiting[: self.SLICE_BYTES])
            self.waiting = self.waiting[self.SLICE_BYTES :]
        self.eof, self.needs_input = self.frame.eof, not self.waiting
        if self.eof:
            self.unused_data = self.frame.unused_data + bytes(self.waiting)
        return bytes(output)


CODECS: dict[str, tuple[bytes, Callable[[], Any]]] = {
    "gzip": (rb"\x1f\x8b\x08", lambda: igzip_lib.IgzipDecompressor(flag=igzip_lib.DECOMP_GZIP)),
    "bzip2": (rb"BZh[1-9](1AY&SY|\x17rE8P\x90)", bz2.BZ2Decompressor),
    "xz": (rb"\xfd7zXZ\x00", lambda: lzma.LZMADecompressor(memlimit=WINDOW_BYTES)),
    "zstd": (rb"\x28\xb5\x2f\xfd|[\x50-\x5f]\x2a\x4d\x18", ZstdDecompressor),
}


CODEC_FAULTS: tuple[Any, ...] = (OSError, igzip_lib.IsalError, lzma.LZMAError, zstandard.ZstdError)


def codec_of(head: bytes) -> str | None:
    return next((name for name, (magic, _) in CODECS.items() if re.match(magic, head)), None)


def decompress(blocks: Blocks, codec: str) -> Blocks:
    """Every member of a compressed stream, yielding all that can be read before a cut."""
    decoder, members = None, 0

    def pieces() -> Blocks:
        """A member's end copies the rest of its piece, and some loggers write a member for each message."""
        for block in blocks:
            at = 0
            while at < len(block):
                size = MEMBER_BYTES if members > 1 else BLOCK_BYTES // 4
                yield block[at : at + size]
                at += size

    for data in pieces():
        while data or (decoder and not decoder.needs_input):
            if decoder is None:
                if not (data := data.lstrip(b"\0\r\n")):  # padding after a member
                    break
                if len(data) >= 10 and codec_of(data) != codec:
                    raise CutOffError(f"something else follows the {codec} data")
                decoder, members = CODECS[codec][1](), members + 1
            try:
                output = decoder.decompress(data, BLOCK_BYTES)
            except CODEC_FAULTS as error:
                raise ContentError(f"the {codec} data is corrupt ({error})") from None
            data = b""
            if decoder.eof:
                data, decoder = decoder.unused_data, None
            if output:
                yield output
    if decoder:
        raise CutOffError(f"the {codec} data is cut off")


def read_blocks(stream: IO[bytes]) -> Blocks:
    while block := stream.read(BLOCK_BYTES):
        yield block


def peek(blocks: Blocks) -> tuple[bytes, Blocks]:
    """The first bytes, and all the blocks again. A fault within the head is met again on reading."""
    taken, fault = bytearray(), None
    try:
        while len(taken) < HEAD_BYTES and (block := next(blocks, None)) is not None:
            taken += block
    except CutOffError as error:
        if not taken:
            raise
        fault = error

    def again() -> Blocks:
        if taken:
            yield bytes(taken)
        if fault:
            raise fault
        yield from blocks

    return bytes(taken[:HEAD_BYTES]), again()


def as_utf8(head: bytes, blocks: Blocks) -> tuple[bytes, Blocks]:
    """Drop a byte-order mark and recode UTF-16 or UTF-32. Other bytes pass as they are."""
    if head.startswith(codecs.BOM_UTF8):
        first = next(blocks)[len(codecs.BOM_UTF8) :]
        return peek(chain([first], blocks))
    marks = {
        "utf-32": rb"\xff\xfe\0\0|\0\0\xfe\xff",
        "utf-16": rb"\xff\xfe|\xfe\xff",
        "utf-16-le": rb"([\t-~]\0){8}",
        "utf-16-be": rb"(\0[\t-~]){8}",
    }
    for encoding, mark in marks.items():
        if re.match(mark, head):
            return peek(text.encode() for text in codecs.iterdecode(blocks, encoding, "replace"))
    return head, blocks


def short_lines(blocks: Blocks, limit_mb: int) -> Blocks:
    """Refuse an endless line before whoever reads lines has to hold it."""
    length = 0
    for block in blocks:
        last = block.rfind(b"\n") if b"\n" in block else block.rfind(b"\r")
        length = length + len(block) if last < 0 else len(block) - last
        if length > limit_mb << 20:
            raise LimitError(f"a line is longer than {limit_mb} MB (feeds.max_line_mb)")
        yield block


def read_whole(blocks: Blocks, limit_mb: int) -> bytes:
    whole = bytearray()
    for block in blocks:
        whole += block
        if len(whole) > limit_mb << 20:
            raise LimitError(f"the list is larger than {limit_mb} MB (feeds.max_list_mb)")
    return bytes(whole)


def spool(blocks: Blocks, file: Path) -> Path:
    """For the formats that are read out of order."""
    with file.open("wb") as stream:
        stream.writelines(blocks)
    return file


class BlockStream(io.RawIOBase):
    def __init__(self, blocks: Blocks) -> None:
        self.blocks, self.rest = blocks, memoryview(b"")

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        self.rest = self.rest or memoryview(next(filter(None, self.blocks), b""))
        count = min(len(buffer), len(self.rest))
        buffer[:count] = self.rest[:count]
        self.rest = self.rest[count:]
        return count


def as_stream(blocks: Blocks) -> io.BufferedReader:
    return io.BufferedReader(BlockStream(blocks), HEAD_BYTES)


def windows_letters(error: UnicodeError) -> tuple[str, int]:
    """Bytes that are not UTF-8 are taken as Windows-1252, in which Excel saves CSV in Britain."""
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


OR_WINDOWS = "railuse.windows"
codecs.register_error(OR_WINDOWS, windows_letters)
