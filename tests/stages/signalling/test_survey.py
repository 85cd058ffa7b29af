import random

import pytest
from main_line import (
    DOWN,
    DOWN_BERTHS,
    UP,
    UP_BERTHS,
    asset,
    double_track,
    east,
    metres,
    report,
    run,
    signals,
    station,
    survey,
)
from railway import EAST, NORTH, at

from railuse.stages.signalling import evidence

BOTH_WAYS = run(DOWN_BERTHS) + run(UP_BERTHS, start_s=5000)
SMART = {
    "location_points": [station("00001", 1450), station("00002", 5450)],
    "smart_steps": [report("0103", "0105", "00001"), report("0111", "0113", "00002")],
}


def listed(*berths):
    return [{"area_id": "AA", "berth": berth} for berth in berths]


def test_nothing_in_gives_nothing_out():
    assert survey([], track_model=[]) == ({}, {})


def test_without_track_every_berth_and_step_is_kept_with_a_reason():
    berths, steps = survey(signals(), track_model=[], td_messages=BOTH_WAYS, **SMART)
    assert (len(berths), len(steps)) == (16, 14)
    assert all(row["reason"] for row in [*berths.values(), *steps.values()])


def test_berths_take_the_local_signals_and_not_distant_ones_of_the_same_name():
    berths, steps = survey(
        signals("A", "FAR") + signals("K"),
        track_model=double_track() + double_track("FAR", 15_000),
        td_messages=BOTH_WAYS,
        **SMART,
    )
    for name, row in berths.items():
        assert (row["signal_id"], east(row)) == (f"K{int(name)}", metres(name))
        assert row["direction"] == (1 if name in DOWN_BERTHS else -1)
    down, up = steps["0103", "0105"], steps["0106", "0104"]
    assert (down["link_ids"], down["directions"], down["length_m"]) == (["TST-D0", "TST-D1"], [1, 1], 1000)
    assert (up["link_ids"], up["directions"], up["steps"], up["run_s"]) == (
        ["TST-U1", "TST-U0"],
        [-1, -1],
        3,
        40,
    )


@pytest.mark.parametrize("pattern", ["K{:03}", "{:03}A", "7{:03}", "shortened"])
def test_a_describers_naming_pattern_is_learned_from_steps_alone(pattern):
    names = [f"TK{b[2:]}" if pattern == "shortened" else pattern.format(int(b)) for b in DOWN_BERTHS]
    # Only a describer that SMART locates is offered signals whose names are unlike its berths'.
    hint = {"location_points": SMART["location_points"], "smart_steps": [report(*names[1:3], "00001")]}
    berths, _ = survey(signals("TK"), td_messages=run(names), **({} if "K" in names[0] else hint))
    assert [berths[name]["signal_id"] for name in names] == [f"TK{int(b)}" for b in DOWN_BERTHS]


@pytest.mark.parametrize(
    "wrongly_listed", [[], [asset("K107", 3500 + 17_600)]], ids=["missing", "ten miles out"]
)
def test_a_berth_with_no_believable_signal_is_placed_by_running_time(wrongly_listed):
    slow_then_fast = [0, 40, 80, 140, 160, 200, 240]
    berths, steps = survey(
        signals(without=["0107"]) + wrongly_listed,
        td_messages=run(DOWN_BERTHS, passing_s=slow_then_fast),
        **SMART,
    )
    row = berths["0107"]
    assert (row["signal_id"], row["method"], east(row), row["direction"]) == (None, "interpolated", 4000, 1)
    assert row["confidence"] < berths["0105"]["confidence"]
    assert steps["0105", "0107"]["length_m"] == 1500


def test_a_signal_that_trains_would_have_to_dash_out_to_and_back_from_is_refused():
    # 3.5 km on and 1.5 km back, in a minute each, is believable a step at a time.
    berths, _ = survey(
        [*signals(without=["0107"]), asset("K107", 6000)],
        td_messages=run(DOWN_BERTHS, passing_s=[0, 60, 120, 180, 240, 300, 360]),
        **SMART,
    )
    assert (berths["0107"]["signal_id"], east(berths["0107"])) == (None, 3500)


def test_a_repeater_is_never_taken_for_its_signal():
    berths, _ = survey([*signals(without=["0107"]), asset("K107R", 2900)], td_messages=BOTH_WAYS, **SMART)
    assert (berths["0107"]["signal_id"], east(berths["0107"])) == (None, 3500)


def test_a_signal_listed_on_the_wrong_track_is_moved_across():
    berths, steps = survey(
        [*signals(without=["0107"]), asset("K107", 3500, UP)], td_messages=BOTH_WAYS, **SMART
    )
    row = berths["0107"]
    assert (row["signal_id"], row["method"], row["link_id"]) == ("K107", "signal_alongside", "TST-D1")
    assert steps["0107", "0109"]["length_m"] == 1000


@pytest.mark.parametrize("without", [[], ["0107"]], ids=["on a signal", "interpolated"])
def test_two_describers_names_for_one_signal_share_a_place(without):
    west = run(["0101", "0103", "0105", "0107", "K109", "COUT"])
    east_side = run(["X107", "0109", "0111", "0113"], area="BB", start_s=123)
    berths, steps = survey(signals(without=without), td_messages=west + east_side, **SMART)
    assert berths["0107"]["place_id"] == berths["BBX107"]["place_id"] != berths["BB0109"]["place_id"]
    assert berths["K109"]["place_id"] == berths["BB0109"]["place_id"]
    assert east(berths["BBX107"]) == 3500
    assert steps["K109", "COUT"]["reason"] == "pseudo-berth"


def test_counting_a_day_in_slices_changes_nothing(monkeypatch):
    west = run(["0101", "0103", "0105", "0107", "K109", "COUT"])
    messages = west + run(["X107", "0109", "0111", "0113"], area="BB", start_s=123)
    whole = survey(signals(without=["0107"]), td_messages=messages, **SMART)
    monkeypatch.setattr(evidence, "SLICE_MESSAGES", 4)
    assert survey(signals(without=["0107"]), td_messages=messages, **SMART) == whole


def test_pseudo_berths_have_no_place():
    shown = [{"time": at(n), "area_id": "AA", "msg_type": "CC", "to_berth": "A101"} for n in range(30)]
    messages = run(["STIN", "DNAP", *DOWN_BERTHS, "DNLS"]) + run(["0105", "SDGS"], trains=25, start_s=3000)
    berths, _ = survey(signals(), td_messages=messages + shown, **SMART)
    for name in ("STIN", "DNAP", "DNLS", "SDGS", "A101"):
        assert berths[name]["geometry"] is None
        assert berths[name]["reason"].startswith("pseudo-berth")


def test_with_no_signals_smart_puts_berths_along_the_right_track():
    reports = [
        report("0101", "0103", "00001", 80, "A"), report("0103", "0105", "00001", -5),
        report("0111", "0113", "00002", -5), report("0112", "0110", "00002", -5),
        report("0104", "0102", "00001", -5),
    ]  # fmt: skip
    berths, steps = survey([], td_messages=BOTH_WAYS, **SMART | {"smart_steps": reports})
    for name in DOWN_BERTHS[:7] + UP_BERTHS[1:]:
        assert abs(east(berths[name]) - metres(name)) < 450
        assert berths[name]["link_id"][4] == ("D" if name in DOWN_BERTHS else "U")
    assert steps["0105", "0107"]["directions"][0] == 1


def test_a_berth_known_only_by_name_is_placed_among_its_neighbours_in_number():
    berths, _ = survey(
        signals(without=["0107"]), listed_berths=listed(*DOWN_BERTHS, *UP_BERTHS, "0777"), **SMART
    )
    assert (berths["0107"]["method"], east(berths["0107"])) == ("numbering", 3500)
    assert berths["0777"]["reason"].startswith("no signal has its number")


def test_one_wrong_line_step_does_not_turn_a_signal_round():
    wrong_line = SMART | {"smart_steps": [*SMART["smart_steps"], report("0105", "0103", "00001")]}
    berths, _ = survey(signals(), listed_berths=listed(*DOWN_BERTHS), **wrong_line)
    assert berths["0105"]["direction"] >= 0


def test_steps_that_no_train_could_make_have_no_route():
    hurried = run(["0101", "0115", "0117"], passing_s=[0, 20], start_s=9000, trains=1)
    across = run(["0105", "0104"], start_s=12_000, trains=1)
    _, steps = survey(signals(), td_messages=BOTH_WAYS + hurried + across, **SMART)
    assert (steps["0101", "0115"]["link_ids"], steps["0101", "0115"]["reason"]) == (None, "impossible speed")
    assert steps["0105", "0104"]["reason"] == "no drivable route without a detour"


def test_overrides_win_against_all_the_evidence():
    def pin(code, **where):
        return {"kind": "berth", "area_id": "AA", "code": code} | where

    pins = [
        pin("0103", signal_id="K114"),
        pin("0105", easting_m=EAST + 23_000, northing_m=NORTH + 5),
        pin("COUT", elr="TST", track_id=DOWN, mileage_yards=9000),
        pin("0NEW", link_id="TST-U5"),
        pin("0113", signal_id="NOSUCH1"),
        {"kind": "signal", "code": "K109", "elr": "TST", "track_id": DOWN, "mileage_yards": 21_000},
    ]
    berths, _ = survey(signals(), td_messages=run([*DOWN_BERTHS, "COUT"]), overrides=pins, **SMART)
    pinned = [berths[name] for name in ("0103", "0105", "COUT", "0NEW")]
    assert [east(row) for row in pinned] == [6500, 23_000, 9000, 11_000]
    assert {(row["method"], row["confidence"]) for row in pinned} == {("override", 1)}
    assert (berths["0109"]["signal_id"], east(berths["0109"])) == ("K109", 21_000)
    assert [berths[name]["signal_id"] for name in ("0101", "0107", "0113")] == ["K101", "K107", "K113"]


def test_the_order_and_repetition_of_the_inputs_do_not_matter():
    shuffled = random.Random(1).sample(BOTH_WAYS * 2, 2 * len(BOTH_WAYS))
    assets = signals(without=["0107", "0110"])
    backward = {name: rows[::-1] for name, rows in SMART.items()}
    assert survey(assets, td_messages=BOTH_WAYS, **SMART) == survey(
        assets[::-1], td_messages=shuffled, track_model=double_track()[::-1], **backward
    )
