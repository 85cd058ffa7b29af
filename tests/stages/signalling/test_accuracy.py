"""Whole surveys, scored against known answers."""

import duckdb
from support import railuse


def berths(lake):
    return duckdb.read_parquet(str(lake / "berths/*.parquet"))


def scores(placed, truth):
    """The shares of the true berths that are within 100 m, and on the right link."""
    return duckdb.sql("""
        SELECT count(*) FILTER ((bbox.xmin - easting) ** 2 + (bbox.ymin - northing) ** 2 < 1e4) / count(*),
            count(*) FILTER (placed.link_id = truth.link_id) / count(*)
        FROM truth LEFT JOIN placed USING (area_id, berth)""").fetchall()[0]


def test_the_demo_berths_are_on_their_signals(demo):
    near, on_link = scores(berths(demo.lake), demo.facts.berths)
    assert near >= 0.90
    assert on_link >= 0.92


def test_the_southern_berths_are_on_their_signals(southern_lake, samples):
    near, on_link = scores(
        berths(southern_lake), duckdb.read_parquet(str(samples / "southern/truth/berths.parquet"))
    )
    assert near >= 0.90
    assert on_link >= 0.92


def test_most_real_berths_are_on_a_named_signal(tmp_path, samples):
    railuse("network", "--inbox", samples / "reference", "--lake", tmp_path / "lake")
    rows = berths(tmp_path / "lake").select("area_id || berth, signal_id").filter("signal_id IS NOT NULL")
    named = dict(rows.fetchall())
    assert len(named) >= 27_000
    for number in (628, 626, 624, 620, 604, 629):
        assert named[f"Y80{number}"] == f"K{number}"
