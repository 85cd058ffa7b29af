"""Status 200 proves little: look inside a transfer before it is kept."""

import bz2
import gzip
import lzma
import zlib
from collections.abc import Callable
from datetime import date, timedelta
from pathlib import Path
from typing import Any

from railuse.errors import RailuseError
from railuse.feeds.download.transfer import TransientError
from railuse.feeds.schedules.headers import cif_header, json_header

SAMPLE_BYTES = 4096
OPENERS: dict[bytes, Callable[..., Any]] = {b"\x1f\x8b": gzip.open, b"BZh": bz2.open, b"\xfd7zXZ": lzma.open}
FORMATS = {"cif": (cif_header, b"ZZ"), "json": (json_header, b'{"EOF"')}


def read_ends(file: Path) -> tuple[bytes, bytes]:
    """The start and end of the content. Reading it all makes the decompressor verify its checksum."""
    with file.open("rb") as stream:
        magic = stream.read(8)
    opener = next((opener for start, opener in OPENERS.items() if magic.startswith(start)), open)
    try:
        with opener(file, "rb") as stream:
            head = tail = stream.read(SAMPLE_BYTES)
            while more := stream.read(1 << 20):
                tail = tail[-SAMPLE_BYTES:] + more
    except (EOFError, OSError, zlib.error, lzma.LZMAError):
        raise TransientError("the compressed data is cut short or damaged") from None
    if head.lstrip().startswith(b"<"):
        raise RailuseError("the server sent a web page instead of data")
    return head, tail


def check_reference(file: Path, key: str) -> None:
    head, tail = read_ends(file)
    if key.encode() not in head:
        raise RailuseError(f"the file has no {key} list")
    if not b"".join(tail.split()).endswith(b"]}"):
        raise TransientError("the file is cut short")


def extract_cut_day(file: Path, form: str, *, full: bool) -> date:
    """The evening on which a whole extract of the right kind was cut."""
    head, tail = read_ends(file)
    read_header, trailer = FORMATS[form]
    try:
        header = read_header(head.partition(b"\n")[0])
    except RailuseError as error:
        raise RailuseError(f"as served: {error}") from None
    if header.full != full:
        raise RailuseError(f"the server sent {'an update' if full else 'a full extract'} instead")
    if not tail.rstrip().rpartition(b"\n")[2].startswith(trailer):
        raise TransientError("the extract has no trailer")
    return header.first_day - timedelta(1)
