"""Giving steps to trains."""

from collections import Counter
from datetime import timedelta

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from stages.trains.little_railway import Railway, at
from support import DAY, build_stage

from railuse.stages.trains.stages import MATCHING


@pytest.fixture(scope="module")
def day():
    railway = Railway()
    railway.run("AHEAD01", "2A01", "ABCDEF", "08:00")
    railway.drive("2A01", "ABCDEF", "08:00")  # from an overlapping dump
    railway.run("BEHIND02", "2A01", "ABCDEF", "08:05")
    railway.run("AGAINST03", "2A01", "FEDCBA", "08:02")

    # With these three the hand-over from WE to EA is learned.
    for n in (4, 5, 6):
        railway.book(f"HALF0{n}", f"2B0{n}", "ABCDEF", f"0{n}:00")
        railway.report(railway.activate(f"HALF0{n}", f"2B0{n}", f"0{n}:00"), "ABCDEF", f"0{n}:00", only="A")
        railway.drive(f"2B0{n}", "ABCDEF", f"0{n}:00", lose=("0002",) if n == 6 else ())

    for uid, booked, ran in (("FIRST", "09:00", "09:04"), ("SECOND", "09:15", "09:21")):
        railway.book(uid, "2C00", "ABCDEF", booked)
        railway.drive("2C00", "ABCDEF", ran)

    railway.book("TWIN1", "2D00", "ABC", "10:00")
    railway.book("TWIN2", "2D00", "ABC", "10:01")
    railway.drive("2D00", "ABC", "10:02")

    railway.drive("*T3*", "AB", "10:00")
    railway.drive("9Z99", "AB", "10:00")
    railway.book("SOUTH", "2E00", "ABC", "10:00")
    railway.drive("2E00", "UVW", "10:00")

    railway.run("REAL07", "1H15", "ABC", "11:00")
    for clock, *berths in (("11:01", "S001", "S002"), ("11:03", "S002", "S003"), ("11:05", "S003", "S004")):
        railway.td(at(clock), "WE", "CA", "1H15", *berths)

    # The description is left behind, and moves on the next train after the real one has gone.
    railway.book("GENUINE", "1H17", "ABCDEF", "11:00")
    railway.drive("1H17", "ABCDEF", "11:00")
    railway.drive("1H17", "AB", "11:26")

    railway.report(railway.activate("H08", "608C", "12:00"), "ABC", "12:00")
    railway.drive("608C", "ABC", "12:00")

    railway.book("FREIGHT09", "6M09", "ABCDE", "13:00")
    freight = railway.activate("FREIGHT09", "6M09", "13:00")
    railway.trust("0007", freight, at("13:09"), current_trust_id="004M09MM03")
    railway.drive("6M09", "ABC", "13:00")
    railway.drive("4M09", "CDE", "13:10")

    railway.book("CHANGES", "1F10", "ABCDE", "14:00", renamed={"C": "2F10"})
    railway.drive("1F10", "ABC", "14:00")
    railway.drive("2F10", "CDE", "14:10")

    # One unit works two trains in a row under one headcode, and only the first is reported.
    railway.run("INWARD11", "2G00", "AB", "15:00")
    railway.book("ONWARD", "2G00", "BC", "15:12")
    railway.drive("2G00", "BC", "15:12")

    railway.book("GONE12", "2H00", "ABC", "16:00")
    gone = railway.activate("GONE12", "2H00", "16:00")
    railway.trust("0002", gone, at("15:30"), "A", cancellation_type="AT ORIGIN")
    railway.book("INSTEAD", "2H00", "ABC", "15:59")
    railway.drive("2H00", "ABC", "16:00")

    railway.book("QUICK", "2J00", "AB", "17:00")
    for berths in (("Z003", "Z002"), ("Z002", "Z001"), ("Z001", "Z000")):
        railway.td(at("17:01"), "WE", "CA", "2J00", *berths)

    railway.book("MISKEYED", "2K00", "ABCDEF", "18:00")
    railway.drive("2K00", "AB", "18:00")
    railway.td(at("18:04"), "WE", "CC", "2K90", to_berth="0002")
    railway.drive("2K90", "BC", "18:05")
    return railway.build()


def test_trains_of_one_headcode_running_together_are_kept_apart(day):
    for uid, start in (("AHEAD01", "08:00:10"), ("BEHIND02", "08:05:10"), ("AGAINST03", "08:02:10")):
        steps = day.of("train_steps", uid)
        assert [step["seq"] for step in steps] == list(range(1, 11))
        assert [step["time"] for step in steps[::2]] == [
            at(start) + timedelta(minutes=5 * n) for n in range(5)
        ]
        assert {step["method"] for step in steps} == {"trust"}


def test_a_run_is_followed_over_a_hand_over_and_a_lost_step(day):
    steps = day.of("train_steps", "HALF06")
    assert [step["method"] for step in steps] == ["trust"] + ["chain"] * 8
    assert len({step["run_id"] for step in steps}) == 1


def test_trains_that_trust_never_saw_are_matched_by_the_timetable(day):
    assert [day.of("train_steps", uid)[0]["time"] for uid in ("FIRST", "SECOND")] == [
        at("09:04:10"),
        at("09:21:10"),
    ]
    assert Counter(day.owners("2C00")) == {"FIRST": 10, "SECOND": 10}
    assert day.train("FIRST")["status"] == "ran"


@pytest.mark.parametrize(
    ("headcode", "owners"),
    [
        ("2D00", {"ambiguous": 4}),
        ("*T3*", {"not_a_headcode": 2}),
        ("9Z99", {"unplanned": 2}),
        ("2E00", {"unplanned": 4}),
        ("1H15", {"REAL07": 4, "train_elsewhere": 3}),
        ("1H17", {"GENUINE": 10, "train_elsewhere": 2}),
        ("608C", {"H08": 4}),
        ("4M09", {"FREIGHT09": 4}),
        ("2F10", {"CHANGES": 4}),
        ("2G00", {"INWARD11": 2, "ONWARD": 2}),
        ("2H00", {"INSTEAD": 4}),
        ("2K90", {"MISKEYED": 2}),
    ],
)
def test_who_gets_the_steps(day, headcode, owners):
    assert Counter(day.owners(headcode)) == owners


def test_only_steps_that_fit_no_known_train_make_a_train(day):
    unplanned = [train["headcode"] for train in day["trains"] if train["source"] == "unplanned"]
    assert unplanned == ["2E00", "9Z99", "608C"]


def test_steps_in_one_second_keep_the_order_of_their_berths(day):
    assert [step["from_berth"] for step in day.of("train_steps", "QUICK")] == ["Z003", "Z002", "Z001"]


def test_without_smart_trains_of_one_headcode_are_told_apart_by_their_times():
    railway = Railway(smart=False)
    railway.run("LONG01", "2A01", "ABC", "08:00")
    railway.run("AGAINST02", "2A01", "CBA", "08:05")
    day = railway.build()
    assert [step["from_berth"][0] for step in day.of("train_steps", "LONG01")] == ["0"] * 4
    assert [step["from_berth"][0] for step in day.of("train_steps", "AGAINST02")] == ["U"] * 4
    assert day.calls("LONG01", "departure_source") == ["trust", "trust", None]


def test_without_smart_the_places_of_steps_are_learned():
    railway = Railway(smart=False)
    for n in (1, 2, 3):
        railway.run(f"USUAL0{n}", f"2A0{n}", "ABC", f"0{n}:00")
    railway.run("DOWN04", "2A04", "ABC", "08:00")
    railway.run("UP05", "2A04", "CBA", "08:00")
    day = railway.build()
    assert [step["from_berth"][0] for step in day.of("train_steps", "DOWN04")] == ["0"] * 4
    assert day.of("train_steps", "DOWN04")[-1]["method"] == "trust"
    assert not [step for step in day.of("train_steps", "UP05") if step["from_berth"][0] == "0"]


def test_every_step_is_filed_once_around_midnight():
    railway, tomorrow = Railway(), DAY + timedelta(1)
    railway.run("EVENING01", "2A01", "ABCDEF", "21:50")
    railway.run("NIGHT02", "2A02", "ABCDEF", "23:50")
    railway.book("EARLY", "2A03", "ABC", "00:01", tomorrow)
    railway.drive("2A03", "ABC", "23:59")
    railway.drive("*T3*", "ABC", "23:55")
    first, second = railway.build(DAY, tomorrow)
    filed = [Counter(step["train_uid"] for step in day["train_steps"]) for day in (first, second)]
    assert filed == [{"EVENING01": 10, "NIGHT02": 10, None: 2}, {"EARLY": 4, None: 2}]


berths = st.sampled_from(["0000", "0001", "0002", None])
jumbles = st.sets(
    st.tuples(st.sampled_from([0, 1, 200]), st.sampled_from(["2A01", "2A02", None]), berths, berths)
)


@settings(max_examples=8, derandomize=True, deadline=None)
@given(jumbles.filter(lambda steps: len(steps) > 4))
@example({(0, "2A01", "0000", "0001"), (1, "2A02", "0001", "0002"), (1, "2A02", "0002", "0001")})
def test_any_jumble_of_steps_is_matched_once_whatever_its_order(steps):
    railway = Railway()
    railway.book("W1", "2A01", "AB", "10:00")
    for seconds, headcode, *ends in sorted(steps, key=str):
        railway.td(at(f"10:00:{seconds}"), "WE", "CA", headcode, *ends)
    railway.rows["td_with_repeats"] = railway.rows["td_messages"] * 2
    forwards, backwards = (
        build_stage(MATCHING, **{table: rows[::way] for table, rows in railway.rows.items()})["step_matches"]
        for way in (1, -1)
    )
    assert forwards == backwards
    assert len(forwards) == len(steps)
    assert len({(step["run"], step["headcode"]) for step in forwards}) == len({s["run"] for s in forwards})
