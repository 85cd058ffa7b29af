"""What the runner promises of any stage, shown with a small one that copies a list of berths."""

from dataclasses import replace

import pyarrow as pa
import pyarrow.parquet as pq
import pytest
import shapely

from railuse.engine.graph import Graph
from railuse.engine.runner import Run, ensure, stamp_key
from railuse.engine.stage import Input, Stage
from railuse.engine.status import Judge, State
from railuse.errors import RailuseError
from railuse.feeds.tables import LISTED_BERTHS
from railuse.lake.schema import GEOMETRY, TEXT, Column, Table
from railuse.lake.store import WHOLE, open_lake, partition
from railuse.settings import Settings

NAMES = Table("names", "berth", (Column("berth", TEXT, ""),), key=("berth",), checks=("length(berth) = 4",))
SHAPES = Table("shapes", "berth", (Column("geometry", GEOMETRY, ""),))
COPY = Stage(
    "copy", "", f"{__name__}:copy", (Input(LISTED_BERTHS),), (NAMES, SHAPES), Graph(asks=("listed_berths",))
)


def copy(work, shape=shapely.Point(1, 2).wkb):  # noqa: B008
    work.write(NAMES, work.arrow("SELECT berth FROM listed_berths"))
    work.write(SHAPES, {"geometry": [shape]})


def list_berths(lake, *berths):
    folder = lake.root / partition(LISTED_BERTHS)
    folder.mkdir(exist_ok=True)
    rows = {"area_id": ["AA"] * len(berths), "berth": pa.array(berths, pa.string())}
    pq.write_table(pa.table(rows), folder / WHOLE)


def build(lake, force=False, **settings):
    run = Run(lake, Settings(**settings), [COPY])
    ensure(run, COPY, force=force)
    return len(run.built)


def stored(lake):
    return pq.read_table(lake.root / partition(NAMES) / WHOLE)["berth"].to_pylist()


def verdict(lake, stage=COPY):
    return Judge(Run(lake, Settings(), [stage])).verdict(stage)


@pytest.fixture
def lake(tmp_path):
    lake = open_lake(tmp_path / "lake", create=True)
    list_berths(lake, "0002", "0001")
    assert verdict(lake).state is State.NOT_RUN
    assert build(lake) == 1
    return lake


@pytest.fixture
def build_with(monkeypatch):
    return lambda function: monkeypatch.setitem(globals(), "copy", function)


def test_work_is_done_once_unless_forced(lake):
    list_berths(lake, "0002", "0001")  # written again, with the same content
    assert verdict(lake).state is State.DONE
    assert build(lake) == 0
    assert build(lake, force=True) == 1


def test_a_changed_input_is_named_and_judging_builds_nothing(lake):
    list_berths(lake, "0003")
    assert (verdict(lake).state, verdict(lake).reason) == (State.STALE, "listed_berths changed")
    assert stored(lake) == ["0001", "0002"]
    build(lake)
    assert stored(lake) == ["0003"]


def test_a_new_version_of_a_stage_makes_it_stale(lake):
    assert verdict(lake, replace(COPY, version=2)).reason == "the stage's version changed"


@pytest.mark.parametrize("damage", [lambda file: file.unlink(), lambda file: file.write_bytes(b"PAR1")])
def test_a_lost_or_damaged_partition_is_built_again(lake, damage):
    damage(lake.root / partition(NAMES) / WHOLE)
    assert verdict(lake).reason == "names deleted or altered since it was built"
    build(lake)
    assert stored(lake) == ["0001", "0002"]


@pytest.mark.parametrize("text", ["", "{", "[]", '{"stage": "copy"}'])
def test_a_damaged_stamp_costs_only_a_rebuild(lake, text):
    (lake.root / stamp_key(COPY, None)).write_text(text)
    assert build(lake) == 1


@pytest.mark.parametrize(
    ("berths", "fault"),
    [
        (["0007", "0007"], r"repeats, as in \(0007\)"),
        ([None], "lack part of the key"),
        (["7"], "break `length"),
    ],
)
def test_a_broken_table_fails_and_leaves_the_old_one(lake, berths, fault):
    list_berths(lake, *berths)
    with pytest.raises(RailuseError, match=f"copy: names: .*{fault}"):
        build(lake)
    assert stored(lake) == ["0001", "0002"]
    assert verdict(lake).state is State.FAILED
    list_berths(lake, "0002", "0001")
    assert build(lake) == 0
    assert verdict(lake).state is State.DONE


@pytest.mark.parametrize("shape", [b"junk", shapely.LineString().wkb, shapely.Point(1, float("inf")).wkb])
def test_broken_geometry_holds_back_the_stages_sound_tables_too(lake, build_with, shape):
    build_with(lambda work, copy=copy: copy(work, shape))
    list_berths(lake, "0003")
    with pytest.raises(RailuseError, match="shapes: a geometry is"):
        build(lake)
    assert stored(lake) == ["0001", "0002"]


def test_a_bug_is_recorded_and_keeps_its_traceback(lake, build_with):
    build_with(lambda work: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        build(lake, force=True)
    assert verdict(lake).reason == "ZeroDivisionError: division by zero"


def test_too_little_memory_names_the_setting(lake, build_with):
    build_with(lambda work: work.value("SELECT len(list(range::VARCHAR)) FROM range(50_000_000)"))
    with pytest.raises(RailuseError, match=r"Out of Memory.*RAILUSE_MEMORY"):
        build(lake, force=True, memory="8MB", threads=1)


def test_a_damaged_input_is_named(lake):
    (lake.root / partition(LISTED_BERTHS) / WHOLE).write_bytes(b"not a Parquet file at all")
    with pytest.raises(RailuseError, match=r"listed_berths/data\.parquet"):
        build(lake)


def test_an_input_that_changes_during_a_build_is_read_again(lake, build_with):
    def copy_then_late_file(work, copy=copy):
        copy(work)
        list_berths(lake, "0009")

    build_with(copy_then_late_file)
    build(lake, force=True)
    assert stored(lake) == ["0009"]
    assert verdict(lake).state is State.DONE


MADE = []


def count_berths(work):
    def count():
        MADE.append(work.value("SELECT count(*) FROM listed_berths"))
        return MADE[-1]

    assert work.shared("berths", ["listed_berths"], count) == work.value("SELECT count(*) FROM listed_berths")
    copy(work)


def test_a_shared_value_is_made_again_only_for_other_content(lake):
    stage = replace(COPY, build=f"{__name__}:count_berths")
    for berths in (["0001"], ["0001"], ["0001", "0002"]):
        list_berths(lake, *berths)
        ensure(Run(lake, Settings(), [stage]), stage, force=True)
    assert MADE == [1, 2]
