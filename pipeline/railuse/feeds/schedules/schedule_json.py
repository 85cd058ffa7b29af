"""JSON SCHEDULE extracts: one record a line, read by Arrow a block at a time."""

import io
from collections.abc import Mapping
from functools import cached_property
from itertools import chain
from typing import IO, Any

import numpy as np
import orjson
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.json

from railuse.feeds.files.staging import MemberSink, with_columns
from railuse.feeds.schedules.extracts import count_lines, read_blocks, store_extract
from railuse.feeds.schedules.fields import read_columns
from railuse.feeds.schedules.headers import json_header
from railuse.feeds.schedules.records import Batch

Names = Mapping[str, str]  # our column, and the feed's key for it

TIPLOC = {
    "deleted": "transaction_type",
    "tiploc": "tiploc_code",
    "stanox": "stanox",
    "crs": "crs_code",
    "name": "tps_description",
}
ASSOCIATION = {
    "deleted": "transaction_type",
    "train_uid": "main_train_uid",
    "other_uid": "assoc_train_uid",
    "tiploc": "location",
    "stp": "CIF_stp_indicator",
    "start_date": "assoc_start_date",
    "end_date": "assoc_end_date",
    "days": "assoc_days",
    "category": "category",
    "date_indicator": "date_indicator",
}
SCHEDULE = {
    "deleted": "transaction_type",
    "train_uid": "CIF_train_uid",
    "stp": "CIF_stp_indicator",
    "start_date": "schedule_start_date",
    "end_date": "schedule_end_date",
    "days": "schedule_days_runs",
    "bank_holiday": "CIF_bank_holiday_running",
    "status": "train_status",
    "operator": "atoc_code",
}
SEGMENT = {
    "category": "CIF_train_category",
    "headcode": "signalling_id",
    "service_code": "CIF_train_service_code",
    "power_type": "CIF_power_type",
    "timing_load": "CIF_timing_load",
    "speed_mph": "CIF_speed",
    "characteristics": "CIF_operating_characteristics",
}
LOCATION = {
    "tiploc": "tiploc_code",
    "arrival_s": "arrival",
    "departure_s": "departure",
    "pass_s": "pass",
    "public_arrival_s": "public_arrival",
    "public_departure_s": "public_departure",
    "platform": "platform",
    "line": "line",
    "path": "path",
    "engineering_s": "engineering_allowance",
    "pathing_s": "pathing_allowance",
    "performance_s": "performance_allowance",
}


def shape(names: Names, **nested: pa.DataType) -> pa.StructType:
    return pa.struct(dict.fromkeys(names.values(), pa.string()) | nested)


RECORD = pa.struct(
    {
        "JsonTimetableV1": pa.struct({"owner": pa.string()}),
        "TiplocV1": shape(TIPLOC),
        "JsonAssociationV1": shape(ASSOCIATION),
        "JsonScheduleV1": shape(
            SCHEDULE, schedule_segment=shape(SEGMENT, schedule_location=pa.list_(shape(LOCATION)))
        ),
        "EOF": pa.bool_(),
    }
)
OPTIONS = pyarrow.json.ParseOptions(explicit_schema=pa.schema(RECORD), unexpected_field_behavior="ignore")


def conform(value: Any, kind: pa.DataType) -> Any:
    """A decoded value in the shape that Arrow expects. Numbers become text, and what cannot fit, null."""
    if pa.types.is_struct(kind) and isinstance(value, dict):
        return {field.name: conform(value.get(field.name), field.type) for field in kind}
    if pa.types.is_list(kind) and isinstance(value, list):
        return [conform(item, kind.value_type) for item in value]
    if pa.types.is_string(kind) and isinstance(value, str | int):
        return str(value)
    return True if pa.types.is_boolean(kind) and value is not None else None


def decode_line(line: bytes) -> Any:
    try:
        return conform(orjson.loads(line), RECORD) or {}
    except orjson.JSONDecodeError:
        return {}


def decode(content: bytes) -> pa.Table:
    """One row for each line. Only a block that holds a blank, corrupt or odd line is decoded in Python."""
    whole = pyarrow.json.ReadOptions(use_threads=False, block_size=len(content))
    try:
        records = pyarrow.json.read_json(pa.BufferReader(content), whole, OPTIONS)
        records.validate()
        if len(records) == count_lines(content):
            return records
    except pa.ArrowException:
        pass
    return pa.Table.from_pylist([decode_line(line) for line in content.split(b"\n")[:-1]], pa.schema(RECORD))


class Block:
    def __init__(self, content: bytes, first_line: int) -> None:
        self.content = content
        self.first_line = first_line
        self.records = decode(content)

    @cached_property
    def lines(self) -> list[bytes]:
        return self.content.split(b"\n")

    def line(self, position: int) -> str:
        return self.lines[position - self.first_line].strip().decode(errors="replace")

    def holds(self, *keys: str) -> np.ndarray:
        return np.logical_or.reduce([self.records[key].is_valid().to_numpy() for key in keys])

    def pick(self, key: str) -> tuple[pa.StructArray, np.ndarray]:
        """The records of one kind, and their positions in the file."""
        rows = np.flatnonzero(self.holds(key))
        return self.records[key].drop_null().combine_chunks(), (rows + self.first_line).astype(np.int32)


def texts(records: pa.StructArray, names: Names) -> dict[str, pa.Array]:
    return {name: pc.struct_field(records, key) for name, key in names.items()}


def read(block: Block, key: str, names: Names) -> pa.Table:
    records, position = block.pick(key)
    return with_columns(read_columns(texts(records, names)), position=position)


def add_schedules(block: Block, batch: Batch) -> None:
    records, position = block.pick("JsonScheduleV1")
    segments = pc.struct_field(records, "schedule_segment")
    schedules = read_columns(texts(records, SCHEDULE) | texts(segments, SEGMENT))
    runs = pc.struct_field(segments, "schedule_location")
    owner = np.repeat(np.arange(len(runs)), runs.value_lengths().fill_null(0).to_numpy())
    locations = with_columns(read_columns(texts(runs.flatten(), LOCATION)), position=position[owner])
    batch.add_schedules(with_columns(schedules, position=position), locations, owner)


def read_batch(content: bytes, first_line: int) -> Batch:
    block = Block(content, first_line)
    known = block.holds(*RECORD.names)
    ends = bool(block.holds("EOF")[known][-1]) if known.any() else None
    batch = Batch(block.line, block.pick("JsonTimetableV1")[1].tolist(), ends)
    others = [position for position in (np.flatnonzero(~known) + first_line).tolist() if block.line(position)]
    batch.reject(np.array(others, int), "not a JSON timetable record")
    batch.add_tiplocs(read(block, "TiplocV1", TIPLOC))
    batch.add_associations(read(block, "JsonAssociationV1", ASSOCIATION))
    add_schedules(block, batch)
    return batch


def parse(stream: IO[bytes], sink: MemberSink) -> None:
    blocks = read_blocks(stream)
    opening = next(blocks, b"")
    head = next((line for line in io.BytesIO(opening) if line.strip()), b"")
    store_extract(json_header(head), chain([opening], blocks), read_batch, sink)
