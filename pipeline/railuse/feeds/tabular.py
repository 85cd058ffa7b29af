"""Find the headings and rows in delimited text, workbooks and JSON lists."""

import csv
import io
import itertools
import re
from collections.abc import Iterator, Sequence
from typing import Any

import fastexcel
import orjson
import polars as pl

from railuse.feeds.cells import Cells
from railuse.feeds.containers import Member
from railuse.feeds.headings import LISTS, LOGS, Match, identify, quoted
from railuse.feeds.lists import ONE_CELL, store_list
from railuse.feeds.logs import add_log
from railuse.feeds.messages import Messages
from railuse.feeds.settings import FeedSettings
from railuse.feeds.staging import MemberSink
from railuse.feeds.streams import OR_WINDOWS, ContentError, CutOffError, as_stream, read_whole, short_lines

DELIMITERS = ",;\t|"
HEADING_ROWS = 30  # a title and notes may come first
LOG_BATCH_ROWS = 200_000
MAX_LIST_ROWS = 2_000_000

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
    from railuse.feeds.layers import read_layers

    return read_layers(form, member.blocks, sink, settings)


def find_headings(rows: Sequence[Sequence[Any]], settings: FeedSettings) -> tuple[int, Match] | None:
    for index, row in enumerate(rows):
        if len(row) > 1 and (match := identify([str(cell or "").strip() for cell in row], settings)):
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
    stream = as_stream(short_lines(member.blocks, settings.max_line_mb))
    lines = io.TextIOWrapper(stream, "utf-8", OR_WINDOWS, newline="")
    rows = delimited_rows(lines, delimiter, match)
    store_rows(itertools.islice(rows, skipped + 1, None), match, sink, messages)
    return True


def split(lines: Any, delimiter: str) -> Any:
    return csv.reader(lines, delimiter=delimiter, skipinitialspace=True)


def delimited_rows(lines: io.TextIOWrapper, delimiter: str, match: Match) -> Iterator[Row]:
    """No field of a log holds a line break, so there a stray quotation mark costs only its own line."""
    if match.layout in LOGS:
        for number, line in enumerate(lines, 1):
            plain = '"' not in line or len(line) > csv.field_size_limit()
            yield number, line.rstrip("\r\n").split(delimiter) if plain else next(split([line], delimiter))
        return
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
    """A log can be any length and is taken in batches. A reference list is taken whole."""
    rows = data_rows(rows, match, sink)
    if match.layout not in LOGS:
        listed = list(itertools.islice(rows, MAX_LIST_ROWS + 1))
        if len(listed) > MAX_LIST_ROWS:
            raise ContentError(f"a list of {match.layout.kind} may have at most {MAX_LIST_ROWS:,} rows")
        store_list(Cells.of(frame_of(listed, match), match, sink))
        return
    batch: list[Row] = []
    try:
        for row in rows:
            batch.append(row)
            if len(batch) == LOG_BATCH_ROWS:
                add_log(messages, frame_of(batch, match), match, sink)
                batch = []
    except CutOffError:
        add_log(messages, frame_of(batch, match), match, sink)
        raise
    add_log(messages, frame_of(batch, match), match, sink)


def data_rows(rows: Iterator[Row], match: Match, sink: MemberSink) -> Iterator[Row]:
    """Leave out empty rows, repeated headings and remarks, and fill out rows that stop short."""
    width = len(match.headings)
    for line, cells in rows:
        filled = len(cells) - cells.count("") - cells.count(None)
        if filled < 2 or not "".join(filter(None, cells)).strip():
            if text := "".join(filter(None, cells)).strip():
                sink.reject(line, ONE_CELL, text)
        elif len(cells) > width and any(cell.strip() for cell in cells[width:]):
            sink.reject(line, "row with more cells than there are headings", ",".join(cells))
        elif cells[1] != match.headings[1] or cells[-1] != match.headings[-1]:
            yield line, cells if len(cells) >= width else [*cells, *[None] * (width - len(cells))]


def frame_of(rows: list[Row], match: Match) -> pl.DataFrame:
    columns = {field: [cells[column] for _, cells in rows] for field, column in match.columns.items()}
    frame = pl.DataFrame(columns, schema=dict.fromkeys(columns, pl.String))
    return frame.with_columns(line=pl.Series([line for line, _ in rows], dtype=pl.Int64))


def read_workbook(content: bytes, sink: MemberSink, settings: FeedSettings, messages: Messages) -> bool:
    """Every sheet that has known headings."""
    try:
        workbook = fastexcel.read_excel(content)
        sheets = [
            workbook.load_sheet(name, header_row=None, skip_rows=0, dtypes="string").to_polars()
            for name in workbook.sheet_names
        ]
    except fastexcel.FastExcelError as error:
        if b"xl/workbook" not in content:
            return False  # some other office document
        raise ContentError(f"the workbook cannot be read ({str(error).splitlines()[0]})") from None
    recognised = False
    for sheet in sheets:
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
    if not (match := identify(headings, settings, LISTS[len(LOGS) :])):
        raise ContentError(f"its rows do not have the fields of SMART or CORPUS ({quoted(headings, ', ')})")
    rows: list[Row] = []
    for number, item in enumerate(document, 1):
        if isinstance(item, dict):
            rows.append(
                (number, [None if (value := item.get(key)) is None else str(value) for key in headings])
            )
        else:
            sink.reject(number, "list item that is not a JSON object", str(item))
    store_list(Cells.of(frame_of(rows, match), match, sink))
    return True
