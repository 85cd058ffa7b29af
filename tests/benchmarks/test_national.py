"""The national generator and the speed benchmark, on a very small invented network."""

import subprocess
import sys
from pathlib import Path

import duckdb
import pytest
from national.write import Recipe, write_national

from railuse.engine.runner import Run, ensure
from railuse.feeds.ingest import ingest
from railuse.lake.store import open_lake
from railuse.settings import load_settings
from railuse.stages.catalogue import STAGES
from railuse.stages.timetable.stages import TIMETABLE

RECIPE = Recipe(scale=0.004)


@pytest.fixture(scope="module")
def national(tmp_path_factory):
    return write_national(tmp_path_factory.mktemp("bench"), RECIPE)


def contents(folder):
    return {file.relative_to(folder): file.read_bytes() for file in folder.rglob("*") if file.is_file()}


def test_a_recipe_gives_the_same_bytes_and_is_generated_once(national, tmp_path):
    assert contents(write_national(tmp_path, RECIPE).folder) == contents(national.folder)
    said = []
    assert write_national(tmp_path, RECIPE, said.append).sizes == national.sizes
    assert said == []


def test_cif_and_json_hold_the_same_timetable(national, tmp_path):
    columns = "train_id, seq, tiploc, planned_arrival, planned_departure, platform, allowance_s"
    calls = []
    for inbox in (national.cif, national.json):
        run = Run(open_lake(tmp_path / inbox.name, create=True), load_settings(inbox=[inbox]), STAGES)
        ingest(run.lake, run.settings)
        ensure(run, TIMETABLE, national.days[0])
        rows = duckdb.sql(f"SELECT {columns} FROM '{run.lake.root}/scheduled_calls/*/*.parquet' ORDER BY ALL")
        calls.append(rows.to_arrow_table())
    assert calls[0] == calls[1]
    assert len(calls[0]["train_id"].unique()) == national.sizes["trains"]


def test_the_benchmark_runs_a_day_whose_steps_match_and_whose_trains_route(national):
    script = Path(__file__).parents[2] / "benchmarks" / "speed.py"
    cache = national.folder.parent
    options = [
        "--scale",
        str(RECIPE.scale),
        "--days",
        "3",
        "--repeats",
        "1",
        "--cache",
        cache,
        "--data",
        cache / "absent",
    ]
    parts = ["stages", "day", "dijkstra", "queries", "size", "peer", "southern"]
    done = subprocess.run([sys.executable, script, *parts, *options], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert f"routing {national.days[-1]}" in done.stdout and "times the floor" in done.stdout

    def value(select, table):
        files = f"{cache}/lakes/*-28/{table}/service_date={national.days[-1]}/*.parquet"
        return duckdb.sql(f"SELECT {select} FROM '{files}'").fetchall()[0][0]

    assert value("count(train_id)", "train_steps") > 0.98 * national.sizes["TD steps"]
    assert value("count_if(kind = 'actual' AND parts = 1)", "train_paths") > 0.95 * national.sizes["trains"]
