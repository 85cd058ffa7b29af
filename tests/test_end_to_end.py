"""The whole job through the real command: on the generator's railway, and on the sample data."""

import json
import subprocess
import sys

import polars as pl
import pytest
from support import railuse


def query(lake, select):
    return json.loads(railuse("sql", "--lake", lake, "--format", "json", select).stdout)


def test_the_demos_link_counts_are_the_true_ones(demo):
    counted = pl.read_parquet(demo.lake / "utilisation", columns=["service_date", "link_id", "actual_trains"])
    both = demo.facts.link_use.join(counted, on=["service_date", "link_id"], how="full").fill_null(0)
    wrong = ((both["trains"] - both["actual_trains"]).abs() * both["length_m"]).sum()
    assert wrong / (both["trains"] * both["length_m"]).sum() < 0.01


def test_the_demos_later_days_are_predicted_from_its_earlier_ones(demo):
    first, *later = query(demo.lake, "FROM prediction_totals ORDER BY service_date")
    assert min(first["precision"], first["recall"]) > 0.9
    assert min(min(day["precision"], day["recall"]) for day in later) > 0.97


def test_an_empty_or_missing_inbox_is_explained(tmp_path):
    run = ["run", "--lake", tmp_path / "lake", "--from", "2024-06-03", "--inbox", tmp_path / "inbox"]
    assert "no such folder" in railuse(*run, check=False).stderr
    (tmp_path / "inbox").mkdir()
    (tmp_path / "inbox/notes.txt").write_text("Remember to download the timetable")
    done = railuse(*run, check=False)
    assert done.returncode and "could be read" in done.stderr and "notes.txt" in done.stderr


def test_the_simulated_southern_week_meets_its_accuracy_targets(southern_lake, samples):
    score = [
        sys.executable,
        samples.parent / "bin/score",
        southern_lake,
        samples / "southern/truth",
        "2018-08-13",
    ]
    lines = subprocess.run(score, capture_output=True, text=True, check=True).stdout.splitlines()
    scores = {line.split()[0]: float(line.split()[1]) for line in lines}
    targets = {
        "berths_within_100m": 0.90,
        "berths_on_right_link": 0.92,
        "utilisation_accuracy": 0.96,
        "steps_precision": 0.998,
        "steps_recall": 0.99,
        "prediction_precision": 0.97,
        "prediction_recall": 0.97,
    }
    assert {name: scores[name] for name, target in targets.items() if scores[name] < target} == {}


@pytest.fixture(scope="module")
def real_lake(tmp_path_factory, samples):
    lake = tmp_path_factory.mktemp("real")
    inboxes = ["reference", "southern/inbox/timetable", "weymouth/inbox"]
    for inbox, day in ((inboxes[1], "2018-08-06"), (inboxes[2], "2018-03-06")):
        railuse(
            "run", "--inbox", samples / inboxes[0], "--inbox", samples / inbox, "--lake", lake, "--from", day
        )
    return lake


def test_a_real_timetable_is_routed_over_the_real_track(real_lake):
    paths = pl.DataFrame(
        query(
            real_lake,
            """SELECT origin_tiploc, destination_tiploc, parts, length_m FROM trains LEFT JOIN train_paths
            USING (train_id, service_date) WHERE service_date = '2018-08-06'""",
        )
    )
    assert paths.height == 2786
    assert paths["length_m"].is_not_null().mean() > 0.99
    assert (paths.filter(pl.col("length_m") > 10_000)["parts"] == 1).mean() >= 0.97
    brighton = paths.filter(origin_tiploc="VICTRIC", destination_tiploc="BRGHTN")
    assert brighton["length_m"].median() == pytest.approx(81_500, rel=0.01)


def test_real_running_gives_actual_paths_from_trust_alone(real_lake):
    paths = query(real_lake, "SELECT length_m, parts FROM train_paths WHERE kind = 'actual'")
    assert len(paths) > 15
    # Weymouth is 142 miles 64 chains from Waterloo.
    assert paths == [{"length_m": pytest.approx(229_800, rel=0.01), "parts": 1}] * len(paths)
