"""Scenarios by the default rules. A train reaches Middle in 614 s, and the far end in 1,228 s."""

from datetime import timedelta

import pytest
from studies.simulation.double_line import NOON, train_rows
from support import DAY

from railuse.errors import RailuseError
from railuse.settings import Settings
from railuse.stages.routing.tables import PATH_POINTS, TRAVERSALS
from railuse.stages.section_delays.tables import SECTION_DELAYS
from railuse.studies.simulation.running import simulation

RESTART_S = 27  # 16.3 m/s, lost at 0.7 m/s2 and regained at 0.5
AT_SIGNAL = {"at": "WA:0103", "blockage": "signal"}  # which a down train passes after 246 s


@pytest.mark.parametrize("blockage", ["full", "partial", "signal"])
@pytest.mark.parametrize("order", ["first_come", "best"])
def test_an_undisturbed_day_has_no_delay_even_where_paths_overlap(railway, blockage, order):
    trains = [(f"{line}{n}", line, 7 * n, {"dwell": 60}) for line in ("down", "up") for n in range(6)]
    railway.timetable(*trains, ("TWIN", "down", 0), workings=[("down0", "up4", "turnround", 300)])
    assert set(railway.ask("WA:0103", minutes=0, blockage=blockage, order=order).lateness().values()) == {0}


def test_a_failed_signal_holds_only_the_trains_that_pass_it_and_they_pay_to_start_again(railway):
    railway.timetable(("D", "down", 0), ("U", "up", -10))
    assert railway.ask(**AT_SIGNAL).lateness() == {"D": 1800 - 246 + RESTART_S, "U": 0}
    assert railway.ask(at="WA:0103").lateness()["U"] > 0
    with pytest.raises(RailuseError, match="needs a signal or a berth"):
        railway.ask(blockage="signal")


@pytest.mark.parametrize(("passed_s", "late_s"), [(20, 1800 + 54 + RESTART_S), (-20, 0)])
def test_a_train_just_due_past_the_signal_is_caught_if_it_was_recorded_as_not_there(
    railway, passed_s, late_s
):
    railway.timetable(("D", "down", -5))
    planned = train_rows("D", "down", -5)[PATH_POINTS]
    actual = planned[2] | {"kind": "actual", "departure_time": NOON + timedelta(seconds=passed_s)}
    railway.write({PATH_POINTS: [*planned, actual]})
    assert railway.ask(**AT_SIGNAL).lateness() == {"D": late_s}


def test_a_turnround_needs_only_its_least_time(railway):
    railway.timetable(("IN", "down", 0), ("OUT", "up", 40), workings=[("IN", "OUT", "turnround", 800)])
    answer, arrives = railway.ask(**AT_SIGNAL), 1228 + 1800 - 246 + RESTART_S
    assert answer.lateness()["OUT"] == arrives + 800 - 2400
    assert answer.lateness("short_turnrounds")["OUT"] == arrives + 400 - 2400
    assert railway.ask(**AT_SIGNAL, model={"layover_s": 600}).lateness()["OUT"] == 0


def test_a_unit_holds_its_platform_unless_the_station_has_others(railway):
    trains = [("IN", "down", 0), ("OUT", "up", 25), ("NEXT", "down", 12)]
    railway.timetable(
        *((*each, {"platform": "1"}) for each in trains), workings=[("IN", "OUT", "turnround", 240)]
    )
    blockage = {"at": "Easton", "start": "12:20", "minutes": 24, "direction": "up"}
    answer = railway.ask(**blockage)
    assert answer.lateness() == {"IN": 0, "OUT": 1140, "NEXT": 2640 + 120 - 720 - 1228}
    assert answer.by_train("caused_by_id")["NEXT"] == "OUT"
    assert railway.ask(**blockage, model={"replatform_at": 1}).lateness()["NEXT"] == 0


def test_late_trains_regain_what_those_of_earlier_days_did(railway):
    railway.timetable(("D", "down", 0, {"dwell": 90}))
    usual = railway.ask(**AT_SIGNAL).lateness()["D"]

    def seen(day, regained_s):
        run = {"from_tiploc": "MIDDLE", "to_tiploc": "EASTON", "movement": "start_to_stop", "planned_s": 614}
        dwell = run | {"to_tiploc": "MIDDLE", "movement": "dwell", "planned_s": 90}
        rows = [
            section
            | {"train_id": f"T{n}", "seq": 2, "start_lateness_s": 600, "end_lateness_s": 600 - regained}
            for section, regained in zip((run, dwell), regained_s, strict=True)
            for n in range(3)
        ]
        railway.write({SECTION_DELAYS: rows}, day)

    seen(DAY, (200, 0))
    assert railway.ask(**AT_SIGNAL).lateness()["D"] == usual
    seen(DAY - timedelta(1), (100, 20))
    assert railway.ask(**AT_SIGNAL).lateness()["D"] == usual + 60 - 20 - 100


def test_trains_follow_as_closely_as_those_of_earlier_days_did(railway):
    railway.timetable(("A", "down", 0, {"signals": False}), ("B", "down", 10, {"signals": False}))

    def gap_s():
        first, second = (
            c["arrival"] for c in railway.ask(at="WA:0103").rows("calls") if c["tiploc"] == "MIDDLE"
        )
        return (second - first).seconds

    assert gap_s() == 120 + RESTART_S
    entry = {"kind": "actual", "seq": 2, "link_id": "down1", "direction": 1, "observed": True}
    times = [NOON + timedelta(days=-1, seconds=170 * n) for n in range(8)]
    rows = [entry | {"train_id": f"T{n}", "entry_time": t, "exit_time": t} for n, t in enumerate(times)]
    railway.write({TRAVERSALS: rows, SECTION_DELAYS: []}, DAY - timedelta(1))
    assert gap_s() == 170


def test_the_line_round_a_blockage_takes_one_train_at_a_time(railway):
    railway.timetable(("D", "down", 0), ("U", "up", 1))
    answer = railway.ask(minutes=60, blockage="partial", direction="down", model={"speed_mph": 30})
    assert answer.lateness() == {"D": 60, "U": 491 + 300 + 300 - 560 - 234 + RESTART_S}


def test_the_best_order_is_advice_that_a_signaller_could_act_on(railway):
    railway.timetable(("SLOW", "down", 0, {"dwell": 900}), ("FAST", "down", 25))
    answer = railway.ask(at="Weston", minutes=25, order="best")
    assert answer.lateness()["FAST"] == 0 < answer.lateness("first_come")["FAST"]
    [advice] = answer.rows("advice")
    assert (advice["tiploc"], advice["hold_train_id"], advice["first_train_id"]) == ("WESTON", "SLOW", "FAST")
    first_come, best = (
        answer.rows("plans", plan)[0]["destination_minutes"] for plan in ("first_come", "no_action")
    )
    assert advice["saved_minutes"] == pytest.approx(first_come - best, abs=0.02)
    assert "12:25 Weston: hold 2D00" in answer.text and "proved best for: no action" in answer.notes


def test_the_search_combines_cancellations_with_the_best_order(railway):
    railway.timetable(*((f"D{n}", "down", 8 * n, {"dwell": 60}) for n in range(5)))
    answer = railway.ask(minutes=60, order="best", search=True, model={"penalty_minutes": 20})
    searched, best = (answer.rows("plans", plan)[0] for plan in ("searched_cancellations", "no_action"))
    assert searched["cancelled_trains"] > 0 and searched["cost_minutes"] < best["cost_minutes"]


def test_positions_cannot_change_the_planned_order(paper):
    paper.timetable(("D", "down", 0))
    with pytest.raises(RailuseError, match="--order best"):
        paper.ask(error="gnss")


def test_a_blockage_after_the_last_train_meets_none(railway):
    railway.timetable(("GONE", "down", -60))
    answer = railway.ask(order="best", search=True, error="berth")
    assert "No train is planned past" in answer.notes
    assert {plan["cost_minutes"] for plan in answer.tables["whatif_plans"]} == {0}


def test_endless_deadlocks_give_the_planned_order_and_say_so(railway, monkeypatch):
    advance = simulation.advance

    def stick(*arguments):
        stuck = advance(*arguments)
        return stuck if arguments[3].keep_order else 0

    railway.timetable(("D", "down", 0), ("E", "down", 5))
    planned = railway.ask(order="planned").lateness()
    monkeypatch.setattr(simulation, "advance", stick)
    monkeypatch.setattr(simulation, "MOST_WORK", 0)
    answer = railway.ask()
    assert "These figures keep the planned order" in answer.text and answer.lateness() == planned


def test_the_longest_block_is_capacitys_unless_it_is_set(monkeypatch):
    assert Settings().whatif.longest_block_m == Settings().capacity.longest_block_m
    monkeypatch.setenv("RAILUSE_CAPACITY__LONGEST_BLOCK_M", "5000")
    assert Settings().whatif.longest_block_m == 5000
    assert Settings(whatif={"order": "best"}).whatif.longest_block_m == 5000
    monkeypatch.setenv("RAILUSE_WHATIF__LONGEST_BLOCK_M", "10000")
    assert (Settings().whatif.longest_block_m, Settings().capacity.longest_block_m) == (10_000, 5000)
