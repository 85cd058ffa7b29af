"""Matching on whole lakes, against the answers of the simulations behind them."""

import duckdb
import polars as pl
import pytest

STEP = ["service_date", "train_uid", "area_id", "from_berth", "to_berth", "time"]


def read(lake, table):
    with duckdb.connect() as db:
        db.execute("SET TimeZone = 'UTC'")
        return db.read_parquet(f"{lake}/{table}/*/*.parquet", hive_partitioning=True).pl()


def scores(lake, wanted):
    """Precision and recall over the days in `wanted`."""
    got = read(lake, "train_steps").join(wanted, on="service_date", how="semi").drop_nulls("train_uid")
    got, wanted = (set(steps.select(STEP).rows()) for steps in (got, wanted))
    return len(got & wanted) / len(got), len(got & wanted) / len(wanted)


def test_the_demo_is_matched(demo):
    precision, recall = scores(demo.lake, demo.facts.steps)
    assert precision >= 0.998
    assert recall >= 0.99


@pytest.mark.parametrize(
    "role",
    [
        *("duplicate_a", "duplicate_b", "join_main", "join_portion", "divide_main", "divide_portion"),
        *("change_of_identity", "no_activation", "unplanned", "vstp", "midnight"),
    ],
)
def test_each_awkward_train_has_exactly_its_steps(demo, role):
    own = (pl.col("train_uid") == demo.facts.special[role]) & (
        pl.col("service_date") == demo.facts.eventful_day
    )
    wanted = set(demo.facts.steps.filter(own).select(STEP).rows())
    assert wanted
    assert set(read(demo.lake, "train_steps").filter(own).select(STEP).rows()) == wanted


def test_every_step_received_is_filed_once(demo):
    step = ["area_id", "from_berth", "to_berth", "time", "headcode"]
    whole = pl.col("time").dt.date().is_between(demo.days[1], demo.days[-2])
    received = read(demo.lake, "td_messages").filter(whole, msg_type="CA").select(step).unique()
    assert read(demo.lake, "train_steps").filter(whole).select(step).sort(step).equals(received.sort(step))


def test_the_demos_outage_is_its_only_silent_describer(demo):
    (gap,) = read(demo.lake, "feed_gaps").drop_nulls("area_id").to_dicts()
    outage = demo.facts.outage
    assert gap["area_id"] == outage.area_id
    assert gap["start_time"] <= outage.start_time < outage.end_time <= gap["end_time"]


def test_southern_is_matched(southern_lake, samples):
    truth = pl.read_parquet(samples / "southern/truth/steps.parquet")
    precision, recall = scores(southern_lake, truth.with_columns(pl.col("train_uid").str.strip_chars()))
    assert precision >= 0.998
    assert recall >= 0.99
