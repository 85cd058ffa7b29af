"""Find the headings and rows in delimited text, workbooks and JSON lists."""

import csv
import io
import itertools
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from typing import Any

import orjson
import polars as pl

from railuse.feeds.files.containers import Member
from railuse.feeds.files.staging import MemberSink
from railuse.feeds.files.streams import (
    OR_WINDOWS,
    Blocks,
    ContentError,
    CutOffError,
    as_stream,
    read_whole,
    short_lines,
)
from railuse.feeds.lists.cells import Cells
from railuse.feeds.lists.headings import Match, identify, quoted
from railuse.feeds.lists.layouts import LOGS, REFERENCE_LISTS
from railuse.feeds.lists.rows import REMARK, store_list
from railuse.feeds.lists.workbooks import read_sheets
from railuse.feeds.messages.collecting import Messages
from railuse.feeds.messages.logs import add_log
from railuse.settings.feeds import FeedSettings

DELIMITERS = ",;\t|"
HEADING_ROWS = 30  # a title and notes may come first
LOG_BATCH_BYTES = 8 << 20
TOTALS = ("total", "totals", "grand total")
MAX_LIST_ROWS = 2_000_000
MAX_COLUMNS = 500

Row = tuple[int, Sequence[Any]]  # its line, and its cells


def read_tabular(
    form: str, member: Member, sink: MemberSink, settings: FeedSettings, messages: Messages
) -> bool:
    """Store whatever lists the member holds, and tell whether there were any."""
    if form == "delimited":
        return read_delimited(member, sink, settings, messages)
    if form == "workbook":
        return read_workbook(read_whole(member.blocks, settings.max_list_mb), sink, settings, messages)
    if form in ("json_list", "records"):
        return read_json(form, member, sink, settings, messages)
    from railuse.feeds.lists.layers import read_layers

    return read_layers(form, member.blocks, sink, settings)


def find_headings(rows: Sequence[Sequence[Any]], settings: FeedSettings) -> tuple[int, Match] | None:
    for index, row in enumerate(rows):
        headings = [str(cell or "").strip() for cell in row[:MAX_COLUMNS]]
        if sum(map(bool, headings)) > 1 and (match := identify(headings, settings)):
            return index, match
    return None


def read_delimited(member: Member, sink: MemberSink, settings: FeedSettings, messages: Messages) -> bool:
    head = member.head.decode(errors=OR_WINDOWS).replace("\0", "")
    for delimiter in filter(head.__contains__, DELIMITERS):
        top = list(itertools.islice(split(io.StringIO(head, newline=""), delimiter), HEADING_ROWS))
        if found := find_headings(top, settings):
            break
    else:
        return False
    skipped, match = found
    blocks = short_lines(member.blocks, settings.max_line_mb)
    if match.layout in LOGS:
        for first, content in log_batches(blocks):
            headings = skipped + 1 if first == 1 else 0
            rows = log_rows(content.splitlines()[headings:], first + headings, delimiter, match, sink)
            add_log(messages, rows, match, sink)
    else:
        lines = io.TextIOWrapper(as_stream(blocks), "utf-8", OR_WINDOWS, newline="")
        store_rows(
            itertools.islice(list_rows(lines, delimiter, match), skipped + 1, None), match, sink, messages
        )
    return True


def split(lines: Iterable[str], delimiter: str) -> Any:
    return csv.reader(lines, delimiter=delimiter, skipinitialspace=True)


def log_batches(blocks: Blocks) -> Iterator[tuple[int, bytes]]:
    """Whole lines, with the number of the first. A line that was cut off is left out."""
    held, first = bytearray(), 1
    try:
        for block in blocks:
            held += block
            if len(held) > LOG_BATCH_BYTES and (end := held.rfind(b"\n") + 1 or held.rfind(b"\r", 0, -1) + 1):
                yield first, bytes(held[:end])
                first += held.count(b"\n", 0, end) or held.count(b"\r", 0, end)
                del held[:end]
    except CutOffError:
        yield first, bytes(held[: held.rfind(b"\n") + 1])
        raise
    yield first, bytes(held)


def log_rows(lines: list[bytes], first: int, delimiter: str, match: Match, sink: MemberSink) -> pl.DataFrame:
    """No field of a log holds a line break, so a stray quotation mark costs only its own line."""
    schema = {str(column): pl.String for column in range(len(match.headings))}
    content = b"\n".join(lines)
    with suppress(pl.exceptions.PolarsError):
        # Far fewer bytes than cells would be mostly blank lines, which must not each take a row's memory.
        content = content if 2 * len(content) > len(lines) * len(schema) else b""
        frame = pl.read_csv(content, has_header=False, separator=delimiter, schema=schema)
        fields = {field: str(column) for field, column in match.columns.items()}
        frame = frame.select(**fields).with_row_index("line", first)
        filled = pl.sum_horizontal(pl.col(list(fields)).is_not_null())
        heading = pl.any_horizontal(
            pl.col(field) == match.headings[column] for field, column in match.columns.items()
        )
        if len(frame) == len(lines) and frame.filter((filled < 2) | heading).is_empty():
            return frame
    texts = (line[: csv.field_size_limit()].decode(errors=OR_WINDOWS) for line in lines)
    rows = enumerate((next(split([text], delimiter)) for text in texts), first)
    return cells_frame(list(data_rows(rows, match, sink)), match)


def list_rows(lines: Iterable[str], delimiter: str, match: Match) -> Iterator[Row]:
    reader, number = split(lines, delimiter), 1
    try:
        for row in reader:
            if reader.line_num > number and any(
                "\n" in cell and cell.count(delimiter) >= len(match.headings) - 1 for cell in row
            ):
                raise csv.Error  # a cell has swallowed whole rows
            yield number, row
            number = reader.line_num + 1
    except csv.Error:
        raise ContentError(f"line {number}: a quotation mark is opened and not closed") from None


def store_rows(rows: Iterator[Row], match: Match, sink: MemberSink, messages: Messages) -> None:
    listed = list(itertools.islice(data_rows(rows, match, sink), MAX_LIST_ROWS + 1))
    if len(listed) > MAX_LIST_ROWS:
        raise ContentError(f"a list of {match.layout.kind} may have at most {MAX_LIST_ROWS:,} rows")
    if match.layout in LOGS:
        add_log(messages, cells_frame(listed, match), match, sink)
    else:
        store_list(Cells.of(cells_frame(listed, match), match, sink))


def data_rows(rows: Iterator[Row], match: Match, sink: MemberSink) -> Iterator[Row]:
    """Leave out empty rows, repeated headings and remarks."""
    width = len(match.headings)
    for line, cells in rows:
        filled = [cell for cell in cells if cell and not cell.isspace()]
        if len(filled) < 2 or filled[0].lower() in TOTALS:
            if filled:
                sink.reject(line, REMARK, ",".join(filled))
        elif len(cells) > width and any(cell.strip() for cell in cells[width:]):
            sink.reject(line, "row with more cells than there are headings", ",".join(cells))
        elif cells[1] != match.headings[1] or cells[-1] != match.headings[-1]:
            yield line, cells


def cells_frame(rows: list[Row], match: Match) -> pl.DataFrame:
    """A row may stop short."""
    columns = {
        field: [cells[column] if column < len(cells) else None for _, cells in rows]
        for field, column in match.columns.items()
    }
    frame = pl.DataFrame(columns, schema=dict.fromkeys(columns, pl.String))
    return frame.with_columns(line=pl.Series([line for line, _ in rows], dtype=pl.Int64))


def read_workbook(content: bytes, sink: MemberSink, settings: FeedSettings, messages: Messages) -> bool:
    """Every sheet that has known headings."""
    recognised = False
    for sheet in read_sheets(content, settings.max_list_mb):
        if found := find_headings(sheet.head(HEADING_ROWS).rows(), settings):
            skipped, match = found
            store_rows(enumerate(sheet.slice(skipped + 1).iter_rows(), skipped + 2), match, sink, messages)
            recognised = True
    return recognised


def read_json(
    form: str, member: Member, sink: MemberSink, settings: FeedSettings, messages: Messages
) -> bool:
    """SMART and CORPUS as published, a bare array of their rows, or a logger's flattened messages."""
    first = re.search(rb"\{[^{}]*\}", member.head)
    keys = re.findall(r'"([^"]+)"\s*:', first[0].decode(errors=OR_WINDOWS)) if first else []
    if form == "records":
        everywhere = dict.fromkeys(re.findall(r'"([^"]+)"\s*:', member.head.decode(errors=OR_WINDOWS)))
        if identify(list(everywhere), settings, LOGS):
            messages.read(member.blocks, sink)
            return True
        if not identify(keys, settings):
            return False
    text = read_whole(member.blocks, settings.max_list_mb).decode(errors=OR_WINDOWS)
    on_lines = form == "records" and text.lstrip().startswith("{")
    try:
        document = orjson.loads("[" + re.sub(r"\}(\s*)\{", r"},\1{", text) + "]" if on_lines else text)
    except orjson.JSONDecodeError as error:
        raise ContentError(
            f"line {error.lineno}, column {error.colno}: the JSON is cut off or corrupt"
        ) from None
    if isinstance(document, dict):
        document = next((value for value in document.values() if isinstance(value, list)), [])
    headings = list(dict.fromkeys(key for item in document if isinstance(item, dict) for key in item))
    headings = headings[:MAX_COLUMNS]
    if not (match := identify(headings, settings, REFERENCE_LISTS)):
        raise ContentError(f"its rows do not have the fields of SMART or CORPUS ({quoted(headings, ', ')})")
    headings = [headings[column] for column in match.columns.values()]  # no other key need be looked up
    match = Match(match.layout, {field: column for column, field in enumerate(match.columns)}, headings)
    rows: list[Row] = []
    for number, item in enumerate(document, 1):
        if isinstance(item, dict):
            rows.append(
                (number, [None if (value := item.get(key)) is None else str(value) for key in headings])
            )
        else:
            sink.reject(number, "list item that is not a JSON object", str(item))
    store_list(Cells.of(cells_frame(rows, match), match, sink))
    return True
