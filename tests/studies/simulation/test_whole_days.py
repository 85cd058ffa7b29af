"""Scenarios on lakes that the pipeline built, with junctions, single lines and imperfect paths."""

from datetime import date

import pytest
from studies.simulation.checker import check

from railuse.settings import Settings
from railuse.studies.simulation.question import Question
from railuse.studies.simulation.scenario import run_scenario

SOUTHERN_DAY = date(2018, 8, 13)


def ask(lake, out, day, at, minutes, blockage="full", **model):
    question = Question(day, at, "08:00", minutes, blockage)
    return run_scenario(question, Settings(lake=lake, whatif=model), out)


def assert_workable(lake, day, folder):
    faults = check(lake, day, folder)
    assert faults.late_passings > 100
    assert (faults.shared_blocks, faults.meetings, faults.backward) == ([], [], [])
    # The checker can tell: were each train held as long, and no other, they would collide.
    careless = check(lake, day, folder, only_train_held_longest=True)
    assert careless.shared_blocks


@pytest.mark.parametrize("blockage", ["full", "partial"])
def test_a_blockage_of_no_length_delays_nothing(demo, tmp_path, blockage):
    summary, _ = ask(demo.lake, tmp_path, demo.days[1], "Oxlode", 0, blockage)
    assert [row[1:7] for row in summary.table.rows] == [(0,) * 6] * 2


@pytest.mark.parametrize("order", ["planned", "first_come"])
def test_the_demo_with_its_single_line_gets_a_workable_timetable(demo, tmp_path, order):
    _, folder = ask(demo.lake, tmp_path, demo.days[1], "Oxlode", 90, order=order)
    assert_workable(demo.lake, demo.days[1], folder)


@pytest.mark.parametrize("place", ["East Croydon", "Lewes"])
def test_a_southern_day_gets_a_workable_timetable(southern_lake, tmp_path, place):
    _, folder = ask(southern_lake, tmp_path, SOUTHERN_DAY, place, 45)
    assert_workable(southern_lake, SOUTHERN_DAY, folder)


def test_a_real_track_model_gives_crossovers_on_double_line_and_none_on_single(southern_lake, tmp_path):
    double, _ = ask(southern_lake, tmp_path, SOUTHERN_DAY, "Hassocks", 130, "partial")
    assert 3 < float(str(double).partition(" miles between")[0].split()[-1]) < 13
    assert "No crossovers" in str(ask(southern_lake, tmp_path, SOUTHERN_DAY, "Bishopstone", 30, "partial")[0])
