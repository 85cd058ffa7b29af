"""Incremental runs, as `railuse status` reports them."""

import gzip
import json
import re
import shutil
from datetime import timedelta
from pathlib import Path
from types import SimpleNamespace

import pytest
from lakes import contents, run_arguments, tables_of, written
from support import railuse

from railuse.clock import spans
from railuse.engine.runner import Run, ensure
from railuse.errors import RailuseError
from railuse.lake.store import open_lake
from railuse.orchestration import tasks
from railuse.settings import load_settings
from railuse.stages.catalogue import DAY_STAGES, STAGES
from railuse.stages.trains.stages import MATCHING


@pytest.fixture
def copy(demo, tmp_path, monkeypatch):
    """The demo's week, with an inbox and a lake that may be changed."""
    inbox, lake = (shutil.copytree(folder, tmp_path / folder.name) for folder in (demo.inbox, demo.lake))
    monkeypatch.setenv("RAILUSE_INBOX", str(inbox))
    monkeypatch.setenv("RAILUSE_LAKE", str(lake))
    tasks.ingest()  # so that the lake knows the files by their new paths
    return SimpleNamespace(inbox=inbox, lake=lake, days=demo.days)


def status(*options):
    rows = json.loads(railuse("status", "--json", *options).stdout)
    return {(row["stage"], row["service_date"]): (row["state"], row["reason"]) for row in rows}


def built(lake):
    tables = tables_of(STAGES)
    return {name: time for name, time in written(lake).items() if Path(name).parts[0] in tables}


def test_an_unchanged_rerun_writes_nothing(clean):
    before = written(clean.lake)
    railuse(*run_arguments(clean.inbox, clean.lake, clean.days))
    assert written(clean.lake) == before


def test_a_corrected_dump_is_caught_up_and_leaves_earlier_days_alone(copy):
    saturday = copy.days[5]
    dump = copy.inbox / "td" / f"td-{saturday}.json.gz"
    original, lines = dump.read_bytes(), gzip.decompress(dump.read_bytes()).splitlines(keepends=True)
    third = len(lines) // 3
    dump.write_bytes(gzip.compress(b"".join(lines[:third] + lines[-third // 2 :])))
    before, tables = built(copy.lake), contents(copy.lake)

    states = status("--inbox", copy.inbox, "--from", copy.days[0], "--to", copy.days[-1])
    assert built(copy.lake) == before
    stale = {day for (_, day), (state, _) in states.items() if state == "stale" and day}
    assert stale == {str(day) for day in copy.days[4:]}  # Friday's last trains run into Saturday's dump
    assert states["trains", str(saturday)] == ("stale", f"matching for {saturday}: td_messages changed")

    caught_up = tasks.catch_up(str(copy.days[-1] + timedelta(1)), SimpleNamespace(run_type="scheduled"))
    assert set(caught_up["days"]) == stale
    rebuilt = {name for name, _ in built(copy.lake).items() - before.items()}
    assert f"utilisation/service_date={saturday}/data.parquet" in rebuilt
    assert not [name for name in rebuilt for day in copy.days[:4] if str(day) in name]
    assert "stale" not in {state for (_, day), (state, _) in status().items() if day}

    dump.write_bytes(original)
    railuse(*run_arguments(copy.inbox, copy.lake, copy.days))
    assert {name: tables[name] for name in before}.items() <= contents(copy.lake).items()


def test_a_day_with_no_running_data_says_what_is_missing(copy):
    day = copy.days[-1] + timedelta(3)
    assert status("--from", day)["trains", str(day)] == ("not run", "no TD data, no TRUST data")
    railuse("run", "--from", day)
    shown = railuse("status", "--from", day).stdout
    assert f"{day} {day:%a}  missing" in shown
    assert re.search(rf"missing input: trains.*\({day}\): no TD data, no TRUST data", shown)
    assert "Far fewer TD steps" in shown


def test_a_failure_of_a_stage_with_no_column_shows_in_its_reader(copy):
    day = copy.days[-1]
    run = Run(open_lake(copy.lake), load_settings(memory="1MB", threads=1), STAGES)
    with pytest.raises(RailuseError, match="RAILUSE_MEMORY"):
        ensure(run, MATCHING, day, force=True)
    state, reason = status()["trains", str(day)]
    assert state == "failed"
    assert reason.startswith(f"matching for {day}: Out of Memory")


def test_a_setting_makes_only_its_stage_stale(copy, monkeypatch):
    monkeypatch.setenv("RAILUSE_CHECKS__VOLUME_FALL_PCT", "50")
    stale = {(stage, reason) for (stage, _), (state, reason) in status().items() if state == "stale"}
    assert stale == {("checks", "the setting checks.volume_fall_pct changed")}


def test_a_forced_rerun_starts_at_the_stage_asked_for(copy):
    day = str(copy.days[1])
    assert tasks.build_day(day, "track", force=False)["built"] == 0
    summary = tasks.build_day(day, "checks", force=True)
    assert (summary["built"], set(summary["rows"])) == (1, tables_of(DAY_STAGES[-1:]))


def test_a_folder_that_is_no_lake_is_refused(tmp_path):
    assert "no lake here" in railuse("status", "--lake", tmp_path, check=False).stderr


def test_runs_of_days_are_shown_as_ranges(demo):
    a, b, c, _, e = demo.days[:5]
    assert spans([a, b, c, e]) == f"{a} to {c}, {e}"


def test_days_that_no_input_covers_are_skipped(copy):
    before = written(copy.lake)
    done = railuse(*run_arguments(copy.inbox, copy.lake, ["2030-01-01", "2081-01-01"]))
    assert "Skipped, as no timetable, TD or TRUST covers them: 2030-01-01 to 2081-01-01." in done.stdout
    assert written(copy.lake) == before


def test_force_reaches_the_stages_that_are_built_on_demand(copy):
    day, before = copy.days[1], written(copy.lake)
    railuse(*run_arguments(copy.inbox, copy.lake, [day]), "--force")
    rebuilt = {name for name, _ in written(copy.lake).items() - before.items()}
    assert all(f"={day}/" in name for name in rebuilt)
    assert {"scheduled_calls", "trust_reports", "step_matches", "trains"} <= {
        n.split("/")[0] for n in rebuilt
    }
    before = written(copy.lake)
    railuse("network", "--inbox", copy.inbox, "--lake", copy.lake, "--force")
    assert "surveyed_berths" in {
        name.split("/")[0] for name, _ in written(copy.lake).items() - before.items()
    }


def test_the_lakes_place_changes_no_value(clean, tmp_path):
    lake = tmp_path / "kind=test/source=x/method=y/service_date=2001-01-01/time=0/train_id=z/area_id=Q/lake"
    railuse(*run_arguments(clean.inbox, lake, clean.days))
    assert contents(lake) == contents(clean.lake)
    query = "SELECT DISTINCT p.service_date, kind, stage FROM train_paths AS p, stage_runs ORDER BY ALL"
    assert railuse("sql", query, "--lake", lake).stdout == railuse("sql", query, "--lake", clean.lake).stdout
