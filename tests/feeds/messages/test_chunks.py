"""Where a file is cut into chunks, and its rows into groups, changes no row, count or rejection."""

import json
import random

import pytest
from inbox_files import DAY_MS, NOON, Place, compact, movement, ms, step, td, trust

from railuse.feeds.files import streams
from railuse.feeds.messages import filing, framing

TABLES = {"td_messages": "*", "trust_messages": "*", "rejected_records": "position, reason"}
MIDNIGHT = ms("2024-01-11 00:00")
ODD = [
    '{"CA_MSG":{"time":"1717416000000","time":"1717416001000","area_id":"AA","from":"1","to":"2"}}',
    '{"CA_MSG":{"time":1717416000000,"area_id":"AA","from":"1","to":"2"}}',
    '{"CA_MSG":{"time":"1717416000000","area_id":"AA","from":"1","to":"2","descr":"\\u00a3\\"}"}}',
    '{"CA_MSG":{"time":"1717416000000","area_id":"AA","from":"1","to":"2","descr":"£1"}}',
    '{"CA_MSG":{"time":"1717416000000","area_id":nul}}',
    '{"CA_MSG":{}}',
    '{"CX_MSG":{"time":"1717416000000"}}',
    '{"header":{"msg_type":"0003"}}',
    '{"SF_MSG":{"time":"17174',
]


def td_message(number):
    time = MIDNIGHT + 1000 * (number - 300) + DAY_MS * (number % 41 == 40)
    return [
        step(number, time),
        td("CB", time, descr=None, to="0001", **{"from": "0003"}),
        td("CC", time, descr="", to="0005"),
        td("CT", time, report_time="1300"),
        td("SF", time, address="0A", data="FF"),
        step(number, "soon"),
        step(1, NOON),
    ][number % 7]


def trust_message(number):
    time = NOON + 1000 * number
    return [
        movement(time, time, platform=" 1", planned_timestamp="", current_train_id=None),
        trust("0001", time, origin_dep_timestamp=time, train_uid="A12345", schedule_start_date="2024-06-01"),
        trust("0002", time, canx_timestamp=time, canx_type="EN ROUTE"),
        trust("0099", time),
    ][number % 4]


def use_small_chunks(monkeypatch):
    monkeypatch.setattr(streams, "BLOCK_BYTES", 1500)
    monkeypatch.setattr(streams, "HEAD_BYTES", 1500)
    monkeypatch.setattr(framing, "CHUNK_BYTES", 3000)
    monkeypatch.setattr(framing, "TAIL_BYTES", 1000)
    monkeypatch.setattr(filing, "GROUP_ROWS", 50)
    monkeypatch.setattr(filing, "SORTED_VALUES", 1200)


@pytest.mark.parametrize("message", [td_message, trust_message])
@pytest.mark.parametrize("dump", [compact, json.dumps])
def test_a_damaged_file_gives_the_same_in_one_chunk_or_many(tmp_path, monkeypatch, message, dump):
    lines = [dump([message(number), message(number + 1)]) for number in range(0, 800, 2)]
    for odd, place in zip(ODD, random.Random(1).sample(range(50, 400), len(ODD)), strict=True):
        lines.insert(place, odd)
    results = []
    for name in ("one", "many"):
        if name == "many":
            use_small_chunks(monkeypatch)
        (tmp_path / name).mkdir()
        place = Place(tmp_path / name)
        done = place.ingest({"dump": "\r\n".join(lines)})
        results.append((done.set_aside, [sorted(place.rows(*read), key=str) for read in TABLES.items()]))
    assert results[0] == results[1]
    assert sum(map(len, results[0][1])) > 500


def test_repeats_are_dropped_across_the_edges_of_row_groups_and_sorts(place, monkeypatch):
    use_small_chunks(monkeypatch)
    done = place.ingest(
        {"td": compact([step(number // 7, NOON + number // 70 * 1_800_000) for number in range(7 * 120)])}
    )
    assert place.rows("td_messages", "from_berth") == [f"{number:04}" for number in range(120)]
    assert done.set_aside == {"repeated TD messages": 6 * 120}
