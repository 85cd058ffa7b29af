"""A stamp follows a stage's SQL by itself, but its Python only through `version`. This holds us to that.

results.json has three hashes for each stage on the demo: of what its stamp covers, of the rows that it read,
and of the rows that it wrote. If only the last changes, stored partitions would be wrong and look fresh.
`make results` records them again, and refuses to record that.
"""

import hashlib
import json
import re
import sys
import tempfile
from pathlib import Path

import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq
import pytest
import shapely
from support import railuse

from railuse.lake.store import open_lake
from railuse.settings import Settings
from railuse.stages.catalogue import STAGES, TABLES
from railuse.synthetic.demo import write_demo

RECORD = Path(__file__).with_name("results.json")


def short_hash(value):
    return hashlib.sha256(repr(value).encode()).hexdigest()[:12]


def values(name, column):
    """Rounded, since the last digits differ between processors."""
    if name == "geometry":
        return (shapely.get_coordinates(shapely.from_wkb(column.to_numpy())).round(2) + 0.0).tobytes()
    if pa.types.is_floating(column.type):
        column = pc.add(pc.round(column.cast(pa.float64()), 3), 0.0)
    elif pa.types.is_timestamp(column.type):
        column = column.cast(pa.int64())
    return column.to_pylist()


def rows_hash(lake, table):
    """Empty if the table has no rows."""
    files = [(file.parent.name, pq.ParquetFile(file).read()) for file in lake.files(table)]
    hashes = [
        (partition, short_hash([values(c.name, rows[c.name]) for c in table.columns]))
        for partition, rows in files
        if len(rows)
    ]
    return short_hash(sorted(hashes)) if hashes else ""


def measure(folder):
    """On the demo, with one station in the wrong place, so that timing points have something to mend."""
    inbox, root = folder / "inbox", folder / "lake"
    days = write_demo(inbox).days
    places = inbox / "reference/locations.csv"
    places.write_text(re.sub(r"(Thornby Green),\d+,\d+", r"\1,421848,281780", places.read_text()))
    railuse("run", "--inbox", inbox, "--lake", root, "--from", days[0], "--to", days[-1])
    railuse("slack", "--lake", root, "--day", days[0])
    lake, settings = open_lake(root), Settings.model_construct()
    rows = {table.name: rows_hash(lake, table) for table in TABLES}
    for stage in STAGES:
        assert any(rows[table.name] for table in stage.outputs), (
            f"the demo gives {stage.name} nothing to write"
        )
    return {
        stage.name: {
            "stamp": short_hash([stage.version, stage.graph.digest, settings.values(stage.settings)]),
            "inputs": short_hash([rows[source.table.name] for source in stage.inputs]),
            "results": short_hash([rows[table.name] for table in stage.outputs]),
        }
        for stage in STAGES
    }


def unversioned(recorded, found):
    """The stages whose results have changed with nothing to make them stale."""
    return [
        name
        for name, was in recorded.items()
        if [part for part in was if was[part] != found.get(name, {}).get(part)] == ["results"]
    ]


@pytest.fixture(scope="module")
def found(tmp_path_factory):
    return measure(tmp_path_factory.mktemp("versions"))


def test_results_change_only_with_what_makes_them_stale(found):
    assert unversioned(json.loads(RECORD.read_text()), found) == [], "raise the `version` of these stages"


def test_the_record_is_current(found):
    assert json.loads(RECORD.read_text()) == found, "run `make results`"


def test_a_change_of_results_is_excused_only_by_a_new_stamp_or_new_inputs():
    was = {"stamp": "a", "inputs": "b", "results": "c"}
    now = {
        "same": was,
        "slipped": was | {"results": "x"},
        "versioned": was | {"results": "x", "stamp": "y"},
        "downstream": was | {"results": "x", "inputs": "y"},
    }
    assert unversioned(dict.fromkeys([*now, "removed"], was), now) == ["slipped"]


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        latest = measure(Path(scratch))
    if slipped := unversioned(json.loads(RECORD.read_text()), latest):
        sys.exit(f"The results of {', '.join(slipped)} have changed. Raise the `version` of each.")
    RECORD.write_text(json.dumps(latest, indent=1) + "\n")
