"""VSTP messages: a couple of thousand a day nationally, already decoded, so they are flattened in Python."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import UTC, date, datetime
from itertools import islice
from typing import Any

import numpy as np
import orjson
import pyarrow as pa
import pyarrow.compute as pc

from railuse.clock import UK
from railuse.feeds.files.staging import MemberSink, with_columns
from railuse.feeds.schedules import records
from railuse.feeds.schedules.fields import read_columns
from railuse.feeds.schedules.schedule_json import SCHEDULE, SEGMENT, Names
from railuse.feeds.schedules.tables import VSTP_LOCATIONS, VSTP_SCHEDULES

BATCH = 5000
LOCATION = {
    "arrival_s": "scheduled_arrival_time",
    "departure_s": "scheduled_departure_time",
    "pass_s": "scheduled_pass_time",
    "public_arrival_s": "public_arrival_time",
    "public_departure_s": "public_departure_time",
    "platform": "CIF_platform",
    "line": "CIF_line",
    "path": "CIF_path",
    "activities": "CIF_activity",
    "engineering_s": "CIF_engineering_allowance",
    "pathing_s": "CIF_pathing_allowance",
    "performance_s": "CIF_performance_allowance",
}
# Until 2024 some speeds were sent multiplied by 2.24. Those that could also be a real speed are left alone.
REAL_SPEEDS = {round(mph * 2.237): mph for mph in range(10, 130, 5) if round(mph * 2.237) % 5}

Row = dict[str, str | None]


@dataclass(frozen=True)
class Message:
    position: int
    message_id: int
    sent_time: datetime
    turn: int
    schedule: Row
    locations: list[Row]


def texts(value: dict[str, Any], names: Names) -> Row:
    return {name: None if value.get(key) is None else str(value[key]) for name, key in names.items()}


def listed(value: Any) -> list[Any]:
    return [item for item in (value if isinstance(value, list) else [value]) if item]


def flatten(schedule: dict[str, Any]) -> tuple[Row, list[Row]]:
    segments = listed(schedule.get("schedule_segment"))
    locations: list[Row] = []
    for segment in segments:
        change = texts(segment if locations else {}, {"new_headcode": "signalling_id"})
        for index, point in enumerate(listed(segment.get("schedule_location"))):
            tiploc = (point.get("location") or {}).get("tiploc") or {}
            row = texts(point, LOCATION) | texts(tiploc, {"tiploc": "tiploc_id"})
            locations.append(row | (change if index == 0 else {}))
    first = segments[0] if segments else {}
    return texts(first | schedule, SCHEDULE) | texts(first, SEGMENT), locations


def read_messages(values: Iterable[Any], sink: MemberSink) -> Iterator[Message]:
    seen: set[int] = set()
    turns: Counter[tuple[str | None, datetime]] = Counter()
    for position, value in enumerate(values, 1):
        try:
            body = value.get("VSTPCIFMsgV1", value)
            sent_time = datetime.fromtimestamp(int(body["timestamp"]) / 1000, UTC)
            schedule, locations = flatten(body["schedule"])
            message_id = records.short_hash(orjson.dumps([sent_time, schedule, locations]))
        except (ValueError, LookupError, TypeError, AttributeError, OverflowError, OSError):
            sink.reject(position, "VSTP message with no readable timestamp or schedule", str(value))
            continue
        if message_id in seen:
            sink.skip("repeated VSTP message", 1)
            continue
        seen.add(message_id)
        turns[slot := (schedule["train_uid"], sent_time)] += 1
        yield Message(position, message_id, sent_time, turns[slot], schedule, locations)


def read_rows(rows: list[Row], names: Iterable[str]) -> pa.Table:
    return read_columns({name: pa.array([row.get(name) for row in rows], pa.string()) for name in names})


def first_day(message: Message, schedule: dict[str, Any]) -> date | None:
    """A message changes only the dates that are left. One that comes after them all can still give the last
    a schedule, but can take nothing away."""
    start, end = schedule["start_date"], schedule["end_date"]
    sent = message.sent_time.astimezone(UK).date()
    withdraws = schedule["deleted"] or schedule["stp"] == "C"
    return start and max(start, sent if withdraws else min(sent, end or start))


def add_messages(messages: list[Message], sink: MemberSink) -> None:
    schedules = read_rows([message.schedule for message in messages], [*SCHEDULE, *SEGMENT])
    rows = schedules.to_pylist()
    schedules = with_columns(
        schedules,
        message_id=pa.array([message.message_id for message in messages], pa.int64()),
        sent_time=pa.array([message.sent_time for message in messages], pa.timestamp("us", "UTC")),
        turn=pa.array([message.turn for message in messages], pa.int32()),
        speed_mph=pa.array([REAL_SPEEDS.get(row["speed_mph"], row["speed_mph"]) for row in rows], pa.int32()),
        service_date=pa.array(map(first_day, messages, rows), pa.date32()),
    )
    good = records.sound(schedules, "train_uid")
    for index in np.flatnonzero(~good):
        sink.reject(messages[index].position, "unreadable VSTP schedule", str(messages[index].schedule))
    sink.add(VSTP_SCHEDULES, records.keep(schedules, good))

    points = [point for message in messages for point in message.locations]
    owner = np.repeat(np.arange(len(messages)), [len(message.locations) for message in messages])
    locations = read_rows(points, [*LOCATION, "tiploc", "new_headcode"])
    readable = records.timed(locations)
    for index in np.flatnonzero(good[owner] & ~readable):
        sink.reject(messages[owner[index]].position, records.UNREADABLE_LOCATION, str(points[index]))
    wanted = good[owner] & readable
    locations = records.finish_locations(records.keep(locations, wanted), owner[wanted])
    shared = {name: pc.take(schedules[name], owner[wanted]) for name in ("message_id", "service_date")}
    sink.add(VSTP_LOCATIONS, with_columns(locations, **shared))


def parse(values: Iterable[Any], sink: MemberSink) -> None:
    messages = read_messages(values, sink)
    while batch := list(islice(messages, BATCH)):
        add_messages(batch, sink)
