"""Cut a stream of JSON into its messages, whether they come in arrays, on lines or pretty-printed.

In a sound chunk, counting braces finds the messages. Where that does not add up, the chunk is walked with a
real JSON parser, which sets the damage aside and picks up at the next message.
"""

import json
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from railuse.feeds.files.staging import MemberSink
from railuse.feeds.files.streams import OR_WINDOWS, Blocks, CutOffError, LimitError

CHUNK_BYTES = 1 << 20  # small enough to stay in the processor's cache
TAIL_BYTES = 1 << 18  # an unfinished message is rarely longer; a longer tail suggests damage
RETRIES = 8
CUT_OFF = "message cut off"
BETWEEN = "[], \t\r\n"
SEPARATORS = re.compile(r"[\[\],\s\ufeff\x1a\x1e\0]*")
MESSAGE_START = re.compile(r'\{\s*"(?:[CS][A-Z]_MSG|header|body|VSTPCIFMsgV1)"|^\[?\{', re.M)
FIRST_KEY = re.compile(r'\{\s*("\w+")')
DECODER = json.JSONDecoder()


@dataclass(frozen=True)
class Frames:
    texts: pa.StringArray
    lines: np.ndarray  # on which each starts


def frames(blocks: Blocks, sink: MemberSink, limit_mb: int) -> Iterator[Frames]:
    rest, line = b"", 1
    for chunk, last in chunks(blocks):
        data = b"".join([rest, *chunk])
        found, used, newlines = by_braces(data, last) or by_parsing(data, last, sink, line)
        rest = data[used:]
        if len(rest) > limit_mb << 20:
            raise LimitError(f"line {line + newlines}: a message is over {limit_mb} MB (feeds.max_line_mb)")
        yield replace(found, lines=found.lines + line)
        line += newlines


def chunks(blocks: Blocks) -> Iterator[tuple[list[bytes], bool]]:
    """Each with whether it is the last. Everything before a cut is given before the cut is raised."""
    held: list[bytes] = []
    size = 0
    try:
        for block in blocks:
            if size >= CHUNK_BYTES:
                yield held, False
                held, size = [], 0
            held.append(block)
            size += len(block)
    except CutOffError:
        yield held, True
        raise
    yield held, True


def by_braces(data: bytes, last: bool) -> tuple[Frames, int, int] | None:
    """The messages, the bytes that they use and the line ends among those; None if anything looks odd."""
    letters = np.frombuffer(data, np.uint8)
    # One pass finds both braces, with the few other bytes above `z`.
    marks = np.flatnonzero(letters > ord("z"))
    found = letters[marks]
    change = (found == ord("{")).view(np.int8) - (found == ord("}")).view(np.int8)
    depth = np.cumsum(change, dtype=np.int32)
    ends = marks[(depth == 0) & (change < 0)] + 1
    if not len(ends) or depth.min() < 0 or (found.max() > 127 and not is_utf8(data[: ends[-1]])):
        return None
    starts, used = marks[(depth == 1) & (change > 0)][: len(ends)], int(ends[-1])
    outside = data[: starts[0]] + (data[used:] if last else b"")
    if outside.strip(BETWEEN.encode()) or len(data) - used > TAIL_BYTES:
        return None
    offsets = np.append(starts, used).astype(np.int32)
    padded = pa.StringArray.from_buffers(len(starts), pa.py_buffer(offsets), pa.py_buffer(data))
    texts = pc.ascii_rtrim(padded, BETWEEN)
    if not np.array_equal(pc.binary_length(texts).to_numpy(), ends - starts):
        return None
    newlines = np.flatnonzero(letters[:used] == ord("\n"))
    lines = np.searchsorted(newlines, starts)
    # Two faults can cancel out and enclose good messages, as one far longer than the rest or over more lines.
    if not all(map(is_json, texts.take(outliers(ends - starts, np.searchsorted(newlines, ends) - lines)))):
        return None
    return Frames(texts, lines), used, len(newlines)


def outliers(lengths: np.ndarray, line_ends: np.ndarray) -> np.ndarray:
    few = len(lengths) < 16  # too few to tell what is usual
    return np.flatnonzero(few | (lengths > 2 * lengths.mean()) | (line_ends > 2 * line_ends.mean()))


def is_utf8(data: bytes) -> bool:
    try:
        data.decode()
    except UnicodeDecodeError:
        return False
    return True


def is_json(text: pa.StringScalar) -> bool:
    try:
        json.loads(text.as_py())
    except (ValueError, RecursionError):
        return False
    return True


def by_parsing(data: bytes, last: bool, sink: MemberSink, first_line: int) -> tuple[Frames, int, int]:
    text = data.decode("latin-1").replace("\xef\xbb\xbf", "   ")  # so that a letter's place is its byte's
    texts: list[str] = []
    lines: list[int] = []
    starts = MESSAGE_START
    at = line = wasted = 0
    while True:
        start = SEPARATORS.match(text, at).end()  # type: ignore[union-attr]
        line += text.count("\n", at, start)
        at = start
        if at == len(text):
            break
        end, sound = object_end(text, at)
        if sound:
            if not texts and (key := FIRST_KEY.match(text, at)):  # a logger's messages all start alike
                starts = re.compile(rf"\{{\s*{key[1]}|{MESSAGE_START.pattern}", re.M)
            texts.append(data[at:end].decode(errors=OR_WINDOWS))
            lines.append(line)
        else:
            # Messages nested in damage are each tried, until that has cost more than the chunk is worth.
            wasted += end - at
            end = next_message(text, at if wasted < RETRIES * len(text) else max(at, end - 1), starts)
            if not last and (end == len(text) or len(text) - at < TAIL_BYTES):
                break  # the next chunk may finish it
            reason = CUT_OFF if end == len(text) else "not valid JSON"
            sink.reject(first_line + line, reason, text[at:end])
        line += text.count("\n", at, end)
        at = end
    return Frames(pa.array(texts, pa.string()), np.array(lines, np.int64)), at, line


def object_end(text: str, at: int) -> tuple[int, bool]:
    """How far the parser got, and whether that is the end of an object.

    Tries a short stretch first, since the cost of a parser's error grows with the text before it.
    """
    for length in (1 << 11, 1 << 18, len(text)) if text[at] == "{" else ():
        try:
            return at + DECODER.raw_decode(text[at : at + length])[1], True
        except json.JSONDecodeError as error:
            reached = length if error.msg.startswith("Unterminated") else error.pos
            if reached <= length - 8 or at + length >= len(text):
                return min(at + reached, len(text)), False
        except (ValueError, RecursionError):
            return min(at + length, len(text)), False
    return at, False


def next_message(text: str, at: int, starts: re.Pattern[str]) -> int:
    found = starts.search(text, at + 1)
    return found.start() if found else len(text)
