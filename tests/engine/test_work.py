"""What a stage can ask of its `Work`."""

from datetime import date

import pytest

from railuse.engine.graph import Graph
from railuse.engine.stage import Stage
from railuse.engine.work import Work, do_work
from railuse.errors import RailuseError
from railuse.lake import database
from railuse.settings import Settings

DAY = date(2024, 6, 3)


def test_a_stage_has_the_settings_that_it_declares_and_no_others():
    stage = Stage("some", "", None, (), (), Graph(), settings=("delays.threshold_s", "capacity.peak_hours"))
    with database.connect(threads=1) as db:
        work = do_work(db, stage, DAY, Settings(delays={"threshold_s": 99}, capacity={"peak_hours": [8]}))
        assert work.rows("SELECT $day, $threshold_s, $peak_hours") == [(DAY, 99, [8])]
        assert work.settings.delays.threshold_s == 99
        for undeclared in (lambda: work.settings.delays.losing_runs, lambda: work.settings.matching):
            with pytest.raises(AttributeError):
                undeclared()
        with pytest.raises(RailuseError, match="losing_runs has no value"):
            work.value("SELECT $losing_runs")


def test_a_build_leaves_a_core_to_each_other_build_and_takes_it_back():
    others = [0]
    with database.connect(threads=3) as db:
        work = Work(db, Graph(), day=DAY, settings=Settings(), cores_taken=lambda: others[0])
        for others[0], threads in ((1, 2), (5, 1), (0, 3)):
            assert work.column("SELECT current_setting('threads')").to_pylist() == [threads]
