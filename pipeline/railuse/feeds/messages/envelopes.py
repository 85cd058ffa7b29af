"""Take messages out of whatever a recorder has wrapped them in.

Kafka tools and bridges put each batch in a field of their own choosing, as JSON, a string or base64, and
one wrapper may hold another. So every value is tried, and a message is known by its own keys.
"""

import base64
import binascii
import csv
import re
import zlib
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

import numpy as np
import orjson
import pyarrow as pa
import pyarrow.compute as pc

from railuse.feeds.files.staging import MemberSink
from railuse.feeds.files.streams import OR_WINDOWS, Blocks, CutOffError
from railuse.feeds.messages.framing import Frames

MOST_LAYERS = 12
LARGEST_BATCH = 4 << 20  # unpacked; the feeds send a few kilobytes
TRIED_LINES = 30
OWN_KEYS = frozenset(
    ["CA_MSG", "CB_MSG", "CC_MSG", "CT_MSG", "SF_MSG", "SG_MSG", "SH_MSG", "VSTPCIFMsgV1"],
)
BASE64 = re.compile(r"[A-Za-z0-9+/_-]{24,}={0,2}|W10=")
OPENING = re.compile(rb'\[\s{0,9}[{\]]|\{\s{0,9}"')
MARK = re.compile(rb'"(?:[CS][A-Z]_MSG|VSTPCIFMsgV1|msg_queue_timestamp|train_id)\\*"\s{0,9}:')
FLAT_OBJECT = r'"(header|body)"\s*:\s*\{[^{}\[\\]*"(msg_type|train_id)"[^{}\[\\]*\}'
BARE = rf'^\{{\s*("([CS][A-Z]_MSG|VSTPCIFMsgV1)"|{FLAT_OBJECT}\s*,\s*{FLAT_OBJECT}\s*\}}$)'
# Nearly every message of a plain dump starts with one of these, which are far quicker to test than a pattern.
PREFIXES = {"signalling": '{"SF_MSG"', "td": '{"CA_MSG"', "trust": '{"header":{"msg_type":"000'}
MAY_WRAP = r'(?s)^\{.*([{\[]|"([A-Za-z0-9+/_\\-]{24,}=*|W10=)")'


def unpacked(text: str) -> bytes:
    """The bytes that some base64 stands for, which may be gzip. Where it is cut off, their start."""
    digits = text.rstrip("=")
    try:
        data = base64.urlsafe_b64decode(digits[: len(digits) - (len(digits) % 4 == 1)] + "==")
        return zlib.decompressobj(31).decompress(data, LARGEST_BATCH) if data[:2] == b"\x1f\x8b" else data
    except (binascii.Error, zlib.error):
        return b""


def holds_messages(head: bytes, layers: int = 2) -> bool:
    """Whether the start of a file has messages in strings or base64."""
    if MARK.search(head):
        return True
    runs = BASE64.findall(head.replace(b"\\/", b"/").decode("latin-1")) if layers else []
    return any(holds_messages(unpacked(run[:4096])[:4096], layers - 1) for run in runs)


def parsed(text: str) -> Any:
    """The JSON in a string, past whatever a logger or a schema registry has put before it."""
    data = unpacked(text) if BASE64.fullmatch(text) else text.encode(errors="replace")
    start = None if data[:1] == b'"' else OPENING.search(data)
    if start or data[:1] == b'"':
        with suppress(orjson.JSONDecodeError):
            return orjson.loads(data[start.start() if start else 0 :].rstrip(b"\0"))
    return None


def may_hold_batch(text: str) -> bool:
    return len(text) >= 24 or text in ("[]", "W10=")


def is_flat_message(value: dict[str, Any]) -> bool:
    is_body = "train_id" in value and any(key.endswith("_timestamp") for key in value)
    return is_body or {"area_id", "msg_type", "time"} <= value.keys()


def opened(value: Any, depth: int = 0) -> Iterator[dict[str, Any] | None]:
    """Each message at any depth, and None for each empty batch."""
    if depth > MOST_LAYERS:
        return
    if isinstance(value, str):
        if (inner := parsed(value)) == []:
            yield None
        elif inner:
            yield from opened(inner, depth + 1)
    elif isinstance(value, list):
        for item in value:
            yield from opened(item, depth + 1)
    elif isinstance(value, dict):
        if keys := OWN_KEYS.intersection(value):
            yield from ({key: value[key]} for key in sorted(keys))
        elif isinstance(body := value.get("body"), dict) and "train_id" in body:
            yield {"header": value.get("header"), "body": body}
        elif is_flat_message(value):
            yield value
        else:
            for item in value.values():
                if isinstance(item, dict | list) or (isinstance(item, str) and may_hold_batch(item)):
                    yield from opened(item, depth + 1)


def unwrapped(found: Frames, sink: MemberSink) -> Frames:
    """Each envelope gives way to its messages. One that has none stays, to be set aside."""
    bare = [pc.starts_with(found.texts, start).to_numpy(zero_copy_only=False) for start in PREFIXES.values()]
    others = np.flatnonzero(~np.logical_or.reduce(bare))
    others = others[~pc.match_substring_regex(found.texts.take(others), BARE).to_numpy(zero_copy_only=False)]
    wrapping = pc.match_substring_regex(found.texts.take(others), MAY_WRAP).to_numpy(zero_copy_only=False)
    if not wrapping.any():
        return found
    stays = np.ones(len(found.texts), bool)
    texts: list[bytes] = []
    owners: list[int] = []
    candidates = others[wrapping]
    for index, text in zip(candidates.tolist(), found.texts.take(candidates).to_pylist(), strict=True):
        with suppress(orjson.JSONDecodeError, orjson.JSONEncodeError):
            inside = list(opened(orjson.loads(text)))
            texts += (own := [orjson.dumps(message) for message in inside if message])
            owners += [index] * len(own)
            stays[index] = not inside
            sink.skip("empty batches", bool(inside and not own))
    places = np.append(np.flatnonzero(stays), np.array(owners, int))
    order = np.argsort(places, kind="stable")
    together = pa.concat_arrays([found.texts.filter(stays), pa.array(texts, pa.string())])
    return Frames(together.take(order), found.lines[places[order]])


def line_envelope(line: bytes) -> dict[str, Any]:
    """A line that is not JSON, as an envelope: a batch after a log's prefix, in a CSV cell, or in base64."""
    text = line.decode(errors=OR_WINDOWS).strip()
    if parsed(text) is not None:
        return {"line": text}
    with suppress(csv.Error):
        delimiter = next((each for each in "\t;|" if each in text), ",")
        return {"cells": next(csv.reader([text], delimiter=delimiter, skipinitialspace=True))}
    return {"line": text}


def has_wrapped_lines(head: bytes, tried: int = TRIED_LINES) -> bool:
    return holds_messages(head.replace(b'""', b'"')) and any(
        any(opened(line_envelope(line))) for line in head.splitlines()[:tried] if line.strip()
    )


def as_envelopes(blocks: Blocks) -> Blocks:
    """Such lines as JSON, each on the line that it had."""

    def rewritten(lines: bytes) -> bytes:
        return b"".join(
            orjson.dumps(line_envelope(line)) + b"\n" if line.strip() else b"\n"
            for line in lines.splitlines()
        )

    held = bytearray()
    try:
        for block in blocks:
            held += block
            if b"\n" in block:
                end = held.rfind(b"\n") + 1
                yield rewritten(bytes(held[:end]))
                del held[:end]
    except CutOffError:
        yield rewritten(bytes(held))
        raise
    yield rewritten(bytes(held))
