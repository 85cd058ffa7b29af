"""Read an extract in large blocks of whole lines."""

import codecs
from collections.abc import Iterator
from typing import IO

from railuse.errors import RailuseError

BLOCK_BYTES = 16 << 20


def read_blocks(stream: IO[bytes], name: str, boundary: bytes = b"\n") -> Iterator[bytes]:
    """Each block ends after a newline, and where it can, after the one that starts `boundary`."""
    rest = stream.read(len(codecs.BOM_UTF8)).removeprefix(codecs.BOM_UTF8)
    while more := stream.read(BLOCK_BYTES):
        block = rest + more
        end = block.rfind(boundary) + 1
        if not end and len(rest) > BLOCK_BYTES:
            end = block.rfind(b"\n") + 1
            if not end:
                raise RailuseError(f"{name}: a line is over {BLOCK_BYTES >> 20} MB long.")
        rest = block[end:]
        if end:
            yield block[:end]
    if rest:
        yield rest if rest.endswith(b"\n") else rest + b"\n"
