"""What makes a built partition stale, shown with the real command on a copy of the installed package."""

import json
import os
import shutil
from pathlib import Path

import pytest
from lakes import run_arguments, written
from support import railuse

import railuse as package
from railuse.engine.queries import PARSED, SQL_FOLDER, query_text, short_hash
from railuse.stages.catalogue import DAY_STAGES


class Install:
    def __init__(self, folder, clean):
        code = shutil.copytree(Path(package.__file__).parent, folder / "railuse")
        self.sql = shutil.copytree(SQL_FOLDER, code / "_sql")
        self.lake, self.folder, self.clean = shutil.copytree(clean.lake, folder / "lake"), folder, clean

    def edit(self, query, old, new):
        (file,) = self.sql.rglob(f"{query}.sql")
        assert old in file.read_text()
        file.write_text(file.read_text().replace(old, new))

    def run(self, check=True, **variables):
        arguments = run_arguments(self.clean.inbox, self.lake, self.clean.days)
        return railuse(*arguments, check=check, env=os.environ | {"PYTHONPATH": str(self.folder)} | variables)

    def rebuilt(self, **variables):
        before = written(self.lake)
        self.run(**variables)
        return {key.partition("/")[0] for key, time in written(self.lake).items() if before[key] != time}


@pytest.fixture
def install(tmp_path, clean):
    return Install(tmp_path, clean)


def test_an_edited_query_rebuilds_its_stage_and_a_reworded_one_nothing(install):
    install.edit("platform_use", "-- The stands", "-- All the stands")
    install.edit("stands", "\nSELECT\n", "\n\n/* new */ select ")
    assert install.rebuilt() == set()
    install.edit("stands", "$shortest_stop_s", "$shortest_stop_s + 30")
    assert install.rebuilt() == {"platform_use"}
    assert install.rebuilt() == set()


def test_a_shared_query_rebuilds_each_stage_that_reads_it(install):
    install.edit("unrecorded_hours", "FROM unrecorded_spells", "FROM unrecorded_spells AS spells")
    install.edit("known_feeds", "> 0 AS has_plan", ">= 1 AS has_plan")
    tables = {"utilisation", "link_use", "corridors", "corridor_use", "section_delays", "punctuality"}
    assert install.rebuilt() == tables


def test_a_changed_constant_rebuilds_its_stage(install):
    file = install.folder / "railuse/stages/platforms/stages.py"
    file.write_text(file.read_text().replace('"unlinked_s": 180', '"unlinked_s": 2400'))
    assert install.rebuilt() == {"platform_use"}


def test_a_setting_rebuilds_only_the_stages_that_read_it(install):
    assert install.rebuilt(RAILUSE_DELAYS__LOSING_RUNS="20", RAILUSE_DRIVING__EFFICIENCY="0.5") == set()
    assert install.rebuilt(RAILUSE_DELAYS__STOPPAGE_S="400") == {"incidents", "initial_delays", "knock_on"}


def test_a_broken_query_is_named_and_nothing_is_lost(install):
    before = written(install.lake)
    install.edit("stands", "FROM workings", "FROM wrkings")
    done = install.run(check=False)
    assert done.returncode == 1
    assert "stands.sql: wrkings is not an input" in done.stderr
    assert written(install.lake) == before


@pytest.mark.parametrize(
    ("query", "old", "new", "said"),
    [
        ("stands", "c.stops AND", "c.tiploc::INT > 0 AND", "stands.sql: Conversion Error"),
        ("platform_use", " AS turnround_min", " AS other_min", 'column named "turnround_min"'),
    ],
)
def test_a_query_that_fails_as_its_table_is_written_is_named(install, query, old, new, said):
    before = written(install.lake)
    install.edit(query, old, new)
    done = install.run(check=False)
    assert (done.returncode, "Traceback" in done.stderr) == (1, False)
    assert f"{query}.sql" in done.stderr
    assert said in done.stderr
    assert written(install.lake) == before


def test_an_output_that_nothing_makes_is_named(install):
    (file,) = install.sql.rglob("platform_use.sql")
    file.rename(file.with_stem("platforms"))
    assert "there is no query platform_use.sql" in install.run(check=False).stderr


@pytest.mark.parametrize("text", ["", "[1]", '{"a": 1}', '{"a": {"b": 1}}'])
def test_a_damaged_record_of_parsed_queries_is_made_again(install, text):
    sound = json.loads((install.lake / PARSED).read_text())
    (install.lake / PARSED).write_text(text)
    assert install.rebuilt() == set()
    made = json.loads((install.lake / PARSED).read_text())
    # The first record also has any study's queries that its process had parsed.
    assert made.items() <= sound.items()
    assert {short_hash(query_text(name)) for stage in DAY_STAGES for name in stage.graph.queries} <= set(made)


def test_a_run_with_nothing_to_do_parses_nothing(install):
    file = install.folder / "railuse/engine/queries.py"
    file.write_text(file.read_text() + "\nsyntax_tree = None\n")
    assert install.rebuilt() == set()
