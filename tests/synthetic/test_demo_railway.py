"""The demo's files, read without the pipeline, hold what its answers say."""

import gzip
import json
from datetime import timedelta

import polars as pl
import pytest

from railuse.synthetic.demo import write_demo
from railuse.synthetic.reporting import JUNK, STEP


@pytest.fixture(scope="module")
def inbox(tmp_path_factory):
    return tmp_path_factory.mktemp("inbox")


@pytest.fixture(scope="module")
def facts(inbox):
    return write_demo(inbox)


def messages(folder):
    lines = (
        line for file in sorted(folder.iterdir()) for line in gzip.decompress(file.read_bytes()).splitlines()
    )
    return [message for line in lines for message in json.loads(line)]


@pytest.fixture(scope="module")
def td(inbox, facts):
    rows = pl.DataFrame([next(iter(m.values())) for m in messages(inbox / "td")], infer_schema_length=None)
    time = pl.from_epoch(pl.col("time").cast(pl.Int64) // 1000).dt.replace_time_zone("UTC")
    return rows.rename({"from": "from_berth", "to": "to_berth"}).with_columns(time)


@pytest.fixture(scope="module")
def trust(inbox, facts):
    return pl.DataFrame(
        [m["header"] | m["body"] for m in messages(inbox / "trust")], infer_schema_length=None
    )


def steps_of(facts, role):
    return facts.steps.filter(service_date=facts.eventful_day, train_uid=facts.special[role])


def contents(folder):
    return {file.relative_to(folder): file.read_bytes() for file in folder.rglob("*") if file.is_file()}


def test_a_seed_always_gives_the_same_bytes_and_another_changes_only_the_running(tmp_path):
    for name, seed in (("a", 1), ("b", 1), ("c", 2)):
        write_demo(tmp_path / name, days=1, seed=seed)
    a, b, c = (contents(tmp_path / name) for name in "abc")
    assert a == b
    changed = {file.parts[0] for file in a if a[file] != c[file]}
    assert {"td", "trust"} <= changed and "timetable" not in changed


def test_the_dumps_hold_the_true_steps_and_junk(facts, td):
    steps = td.filter(msg_type="CA")
    real = steps.filter(~pl.col("descr").is_in(JUNK))
    assert sorted(real.select(*STEP, "time").rows()) == sorted(facts.steps.select(*STEP, "time").rows())
    assert len(real) < len(steps)


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_no_train_enters_a_block_before_the_one_ahead_has_left(tmp_path, seed):
    facts = write_demo(tmp_path, days=1, seed=seed)
    stays = facts.steps.sort("time").with_columns(
        left=pl.col("time").shift(-1).over("train_uid", "area_id"),
        by=pl.col("from_berth").shift(-1).over("train_uid", "area_id"),
    )
    berth = ("area_id", "to_berth")
    stays = stays.filter(pl.col("by") == pl.col("to_berth"))
    assert len(stays) > 5000
    assert stays.filter(pl.col("time") < pl.col("left").shift().over(berth)).is_empty()


def test_the_stoppage_holds_up_the_trains_behind_and_the_next_working(facts):
    caused = facts.knock_on.filter(service_date=facts.eventful_day, caused_by_uid=facts.stoppage.train_uid)
    assert set(caused.filter(pl.col("delay_s") > 120)["cause"]) == {"conflict", "turnround"}
    assert (
        steps_of(facts, "stopped")["time"].diff().max() >= facts.stoppage.end_time - facts.stoppage.start_time
    )


def test_one_area_alone_is_silent_in_the_outage(facts, td):
    during = td.filter(pl.col("time").is_between(facts.outage.start_time, facts.outage.end_time, "none"))
    assert set(during["area_id"]) == set(td["area_id"]) - {facts.outage.area_id} != set()


def test_two_trains_share_a_headcode_in_one_area_at_once(facts, td):
    a, b = (steps_of(facts, role).join(td, on=[*STEP, "time"]) for role in ("duplicate_a", "duplicate_b"))
    assert len({*a["descr"], *b["descr"]}) == 1
    a, b = (steps.filter(area_id="XA")["time"] for steps in (a, b))
    assert max(a.min(), b.min()) < min(a.max(), b.max())


def test_a_change_of_identity_shows_in_both_feeds(facts, td, trust):
    (change,) = trust.filter(msg_type="0007").iter_rows(named=True)
    shown = steps_of(facts, "change_of_identity").join(td, on=[*STEP, "time"]).sort("time")["descr"]
    assert shown.unique(maintain_order=True).to_list() == [
        change["train_id"][2:6],
        change["revised_train_id"][2:6],
    ]


def test_the_one_off_trains_are_as_described(facts, trust):
    activated = trust.filter(msg_type="0001", tp_origin_timestamp=str(facts.eventful_day))["train_uid"]
    activated = set(activated.str.strip_chars())
    expected = {  # activated, ran
        "cancelled": (True, False),
        "no_activation": (False, True),
        "stp_cancelled": (False, False),
        "deleted": (False, False),
        "vstp": (True, True),
        "unplanned": (True, True),
    }
    assert {
        role: (facts.special[role] in activated, len(steps_of(facts, role)) > 0) for role in expected
    } == expected
    local_dates = steps_of(facts, "midnight")["time"].dt.convert_time_zone("Europe/London").dt.date()
    assert set(local_dates) == {facts.eventful_day, facts.eventful_day + timedelta(1)}


def test_trust_bodies_are_an_hour_ahead_in_summer(trust):
    ahead = pl.col("creation_timestamp").cast(pl.Int64) - pl.col("msg_queue_timestamp").cast(pl.Int64)
    assert set(trust.filter(msg_type="0001").select(ahead).to_series()) == {3_600_000}


def test_cif_records_are_eighty_wide_and_the_update_follows_on(inbox, facts):
    full, update = (
        gzip.decompress(f.read_bytes()).decode().splitlines() for f in sorted(inbox.glob("timetable/*"))
    )
    assert {len(line) for line in full + update} == {80}
    assert update[0][39:47] == full[0][32:39] + "U"
    assert {line[34:36] for line in full if line.startswith("AA")} == {"NP", "JJ", "VV"}
