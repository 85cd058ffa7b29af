"""A developer can run a stage as far as one query and look at its rows."""

import json
import os

import pytest
from lakes import written
from support import railuse

from railuse.engine.runner import Run
from railuse.lake.store import open_lake
from railuse.settings import Settings
from railuse.stages.capacity.stages import COMPRESSION
from railuse.studies.peek import rows_of_query


def test_it_lists_a_stages_queries_in_order_with_their_purposes():
    lines = railuse("peek", "platforms", env=os.environ | {"COLUMNS": "300"}).stdout.splitlines()[2:]
    assert [line.split()[0] for line in lines] == ["stands", "platform_use"]
    assert "platform is held" in lines[0]


def test_it_prints_rows_that_needed_the_stages_python_and_changes_no_table(clean):
    before, common = written(clean.lake), ["--lake", clean.lake, "--format", "json"]
    count = "SELECT count(*) AS sections FROM capacity_sections"
    done = railuse("peek", "capacity", "capacity_sections", "--day", clean.days[0], "--sql", count, *common)
    stored = railuse("sql", f"{count} WHERE service_date = '{clean.days[0]}'", *common)
    assert json.loads(done.stdout) == json.loads(stored.stdout) != [{"sections": 0}]
    assert (done.stderr, written(clean.lake)) == ("", before)


def test_every_query_of_a_stage_can_be_reached(clean):
    run = Run(open_lake(clean.lake), Settings(), [COMPRESSION])
    for name in COMPRESSION.graph.purposes:
        assert rows_of_query(run, COMPRESSION, clean.days[0], name, f"FROM {name}").column_names, name


def test_it_says_when_the_rows_are_only_those_of_a_first_batch(clean):
    done = railuse("peek", "survey", "day_steps", "--day", clean.days[0], "--lake", clean.lake)
    assert "day_steps is made for each batch or round. This is the first." in done.stderr


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        (["capacty"], "no stage 'capacty'. Try one of: capacity"),
        (["platforms", "stand"], "no query 'stand'. Try one of: stands"),
        (["platforms", "stands"], "Give --day"),
        (["platforms", "--sql", "FROM stands"], "name the query"),
        (["capacity", "run_points", "--day", "2001-01-01"], "not up to date (trains for 2001-01-01 has not"),
        (["names", "link_lines", "--sql", "DROP VIEW track_links"], "--sql: a query is one SELECT"),
        (["names", "link_lines", "--sql", "SELECT nothing_ FROM link_lines"], "nothing_"),
    ],
)
def test_a_mistake_is_explained(clean, arguments, said):
    done = railuse("peek", *arguments, "--lake", clean.lake, check=False)
    assert done.returncode == 1
    assert said in done.stderr
