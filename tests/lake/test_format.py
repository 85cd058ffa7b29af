"""Lakes outlive releases. freeze_lake.py makes the frozen ones, which are never made again once released."""

import json
import tarfile
from pathlib import Path

import pytest
from support import railuse

from railuse.lake.database import connect_lake
from railuse.lake.store import FORMAT_VERSION, open_lake
from railuse.stages.catalogue import TABLES


@pytest.mark.parametrize("version", range(1, FORMAT_VERSION + 1))
def test_a_frozen_lake_still_opens(version, tmp_path):
    with tarfile.open(Path(__file__).with_name(f"lake-v{version}.tar.xz")) as tar:
        tar.extractall(tmp_path, filter="data")
    lake = open_lake(tmp_path / "lake")
    stamps = [json.loads(file.read_text()) for file in lake.root.glob("_state/stamps/*.json")]
    with connect_lake(lake, TABLES) as db:
        rows = {table.name: db.table(table.name).to_arrow_table().num_rows for table in TABLES}
    for name in {name for stamp in stamps for name in stamp["rows"]}:
        assert rows[name] == sum(stamp["rows"].get(name, 0) for stamp in stamps), name
    assert min(rows["track_links"], rows["train_steps"], rows["train_paths"], rows["utilisation"]) > 0
    states = json.loads(railuse("status", "--lake", lake.root, "--json").stdout)
    assert (states[0]["stage"], states[0]["state"]) in {("track", "done"), ("track", "stale")}


@pytest.mark.parametrize("command", [["status"], ["sql", "SELECT 1"], ["network", "--inbox", "."]])
def test_a_newer_lake_is_refused_and_left_alone(command, tmp_path):
    (tmp_path / "railuse.json").write_text(json.dumps({"format_version": FORMAT_VERSION + 1}))
    done = railuse(*command, "--lake", tmp_path, check=False, cwd=tmp_path)
    assert done.returncode == 1
    assert f"format version {FORMAT_VERSION + 1}" in done.stderr
    assert "Upgrade railuse" in done.stderr
    assert [file.name for file in tmp_path.iterdir()] == ["railuse.json"]


@pytest.mark.parametrize("text", ["", "[1]", '{"format_version": "1"}'])
def test_an_unreadable_version_is_refused(text, tmp_path):
    (tmp_path / "railuse.json").write_text(text)
    assert "no format_version" in railuse("status", "--lake", tmp_path, check=False).stderr
