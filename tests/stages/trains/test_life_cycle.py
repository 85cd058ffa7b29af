"""TRUST's eight message types, applied to trains. There is no TD in these scenes."""

from datetime import timedelta

import pytest
from stages.trains.little_railway import Railway, at, stanox
from support import DAY


@pytest.fixture(scope="module")
def day():
    railway = Railway()

    def called(uid, route="ABCD", **more):
        railway.book(uid, f"2A{uid[-2:]}", route, "10:00", **more)
        return railway.activate(uid, f"2A{uid[-2:]}", "10:00")

    def cancel(trust_id, station, kind, clock="09:30"):
        railway.trust("0002", trust_id, at(clock), station, cancellation_type=kind, reason_code="M8")

    railway.report(called("RAN_01"), "ABCD", "10:00", late_min=2)
    cancel(called("ORIGIN02"), "A", "AT ORIGIN")

    short = called("SHORT03")
    railway.report(short, "ABC", "10:00")
    cancel(short, "C", "EN ROUTE", "10:12")

    back = called("BACK04")
    cancel(back, "A", "AT ORIGIN")
    railway.trust("0005", back, at("09:40"), "A")
    railway.report(back, "ABCD", "10:00")

    twice = called("TWICE05")
    cancel(twice, "A", "AT ORIGIN")
    railway.trust("0005", twice, at("09:40"), "A")
    cancel(twice, "A", "AT ORIGIN", "09:50")

    later = called("START06")
    railway.trust("0006", later, at("09:30"), "C", reason_code="TG")
    railway.report(later, "CD", "10:10")

    moved = called("MOVED07")
    railway.trust("0008", moved, at("09:30"), "E", original_stanox=stanox("D"))
    railway.report(moved, "ABCE", "10:00")

    wrong = called("WRONG08")
    railway.report(wrong, "ABCD", "10:00")
    railway.report(wrong, "ABCD", "10:00")  # from an overlapping dump
    fixed = {"event_type": "ARRIVAL", "correction": True, "planned_time": at("10:04")}
    railway.trust("0003", wrong, at("10:03"), "B", sent=at("90:00"), **fixed)

    astray = called("ASTRAY09")
    railway.report(astray, "ABCD", "10:00", only="AD")
    railway.trust("0003", astray, at("10:07"), "F", event_type="ARRIVAL", off_route=True)

    railway.report(called("CIRCLE10", "ABA"), "ABA", "10:00", late_min=9)

    passing = called("PASS11", passes="BC")
    railway.trust("0003", passing, at("10:06"), "B", event_type="ARRIVAL")
    railway.trust("0003", passing, at("10:12"), "C", event_type="ARRIVAL")
    railway.trust("0003", passing, at("10:11"), "C", event_type="DEPARTURE")

    muddled = called("MUDDLED23")
    railway.trust("0003", muddled, at("10:07"), "B", event_type="ARRIVAL")
    railway.trust("0003", muddled, at("10:06"), "B", event_type="DEPARTURE")

    railway.book("LOST12", "2A12", "ABCD", "10:00")
    railway.book("SAMECODE", "2A12", "ABCD", "10:15")
    railway.report("002A12MM03", "ABCD", "10:00", late_min=15)
    railway.book("HIDDEN", None, "DEF", "10:00")
    railway.report("00612XMM03", "DEF", "10:00")

    railway.report(railway.activate("H13", "613C", "10:00"), "ABC", "10:00")
    railway.report("006Z14MM03", "ABC", "10:00")
    railway.activate("BUS15", "0B00", "10:00")
    railway.book("SPARE", "6Q16", "AB", "10:00", as_required=True)
    railway.book("SILENT", "5A17", "AB", "10:00")

    renamed = called("RENAMED18")
    railway.trust("0007", renamed, at("10:02"), current_trust_id="005Z18MM03")
    railway.report("005Z18MM03", "ABCD", "10:00", only="D")

    cancel(called("RECALLED19"), "A", "ON CALL")
    railway.trust("0001", "002A19ZZ03", at("10:00"), "A", sent=at("09:45"), train_uid="RECALLED19")
    railway.report("002A19ZZ03", "ABCD", "10:00")

    railway.report(called("SHARES22"), "ABCD", "10:00", late_min=1)
    railway.book("ALSO22", "2A22", "FED", "10:10")
    railway.report(railway.activate("ALSO22", "2A22", "10:10"), "FED", "10:10", late_min=3)

    railway.book("NIGHT20", "2A20", "ABCD", "23:55")
    railway.report(railway.activate("NIGHT20", "2A20", "23:55"), "ABCD", "23:55")
    railway.report("002A21MM02", "ABCD", "23:55", day=DAY - timedelta(1))
    return railway.build()


@pytest.mark.parametrize(
    ("uid", "status", "cancelled"),
    [
        ("RAN_01", "ran", "...."),
        ("ORIGIN02", "cancelled", "xxxx"),
        ("SHORT03", "part_cancelled", "...x"),
        ("BACK04", "ran", "...."),
        ("TWICE05", "cancelled", "xxxx"),
        ("START06", "part_cancelled", "xx.."),
        ("RENAMED18", "ran", "...."),
        ("RECALLED19", "ran", "...."),
        ("SPARE", "as_required", ".."),
        ("SILENT", "no_report", ".."),
    ],
)
def test_status_and_missed_calls(day, uid, status, cancelled):
    assert day.train(uid)["status"] == status
    assert day.calls(uid, "cancelled") == [mark == "x" for mark in cancelled]


def test_only_a_standing_cancellation_keeps_its_reason(day):
    assert day.train("ORIGIN02")["reason_code"] == "M8"
    assert day.train("BACK04")["reason_code"] is None


def test_movements_give_actual_times(day):
    assert day.calls("RAN_01", "actual_departure") == [at("10:02"), at("10:07"), at("10:12"), None]
    assert day.calls("RAN_01", "arrival_source") == [None, "trust", "trust", "trust"]


def test_a_change_of_location_moves_the_call(day):
    assert day.calls("MOVED07", "moved_to") == [None, None, None, "E"]
    assert day.calls("MOVED07", "actual_arrival")[-1] == at("10:14")


def test_a_correction_days_later_replaces_the_report(day):
    assert day.calls("WRONG08", "actual_arrival")[1] == at("10:03")
    assert len(day.of("train_reports", "WRONG08")) == 6


def test_an_off_route_report_times_no_call(day):
    reports = day.of("train_reports", "ASTRAY09")
    assert [(r["tiploc"], r["off_route"]) for r in reports] == [("A", False), ("F", True), ("D", False)]
    assert day.calls("ASTRAY09", "actual_arrival") == [None, None, None, at("10:14")]


def test_a_place_visited_twice_is_told_apart_by_working_time(day):
    assert day.calls("CIRCLE10", "actual_departure") == [at("10:09"), at("10:14"), None]


def test_a_pass_has_one_time_however_it_is_reported(day):
    passes = [at("10:06"), at("10:11")]
    assert (
        day.calls("PASS11", "actual_arrival")[1:3] == day.calls("PASS11", "actual_departure")[1:3] == passes
    )


def test_times_at_a_stop_are_kept_as_reported(day):
    call = day.of("train_calls", "MUDDLED23")[1]
    assert (call["actual_arrival"], call["actual_departure"]) == (at("10:07"), at("10:06"))


def test_a_train_with_no_activation_is_found_by_its_working_times(day):
    assert day.train("LOST12")["trust_method"] == day.train("HIDDEN")["trust_method"] == "working_times"
    assert day.train("SAMECODE")["status"] == "no_report"


def test_trains_with_no_schedule_are_kept_but_buses_are_not(day):
    unplanned = {t["train_id"]: t["train_uid"] for t in day["trains"] if t["source"] == "unplanned"}
    assert unplanned == {"H13-20240603": "H13", "006Z14MM03-20240603": None}
    assert day.calls("H13", "tiploc") == ["A", "B", "C"]
    assert day.calls("H13", "actual_arrival") == [None, at("10:04"), at("10:09")]


def test_a_train_is_whole_in_the_day_that_it_starts(day):
    assert day.calls("NIGHT20", "actual_arrival")[-1] == at("24:09")
    assert not day.of("train_reports", "002A21")


def test_two_trains_with_one_id_each_keep_their_reports(day):
    assert day.train("SHARES22")["trust_id"] == day.train("ALSO22")["trust_id"]
    assert day.calls("SHARES22", "actual_arrival")[-1] == at("10:15")
    assert day.calls("ALSO22", "actual_arrival") == [None, at("10:17"), at("10:22")]


def test_an_id_that_recurs_next_month_is_another_train():
    railway, next_month = Railway(), DAY + timedelta(30)
    for uid, day, late_min in (("JUNE01", DAY, 1), ("JULY01", next_month, 7)):
        railway.book(uid, "2A01", "AB", "10:00", day)
        railway.report(railway.activate(uid, "2A01", "10:00", day), "AB", "10:00", day, late_min)
    june, july = railway.build(DAY, next_month)
    assert june.train("JUNE01")["trust_id"] == july.train("JULY01")["trust_id"]
    assert june.calls("JUNE01", "actual_arrival") == [None, at("10:05")]
    assert july.calls("JULY01", "actual_arrival") == [None, at("10:11", next_month)]


def test_with_only_a_timetable_trains_are_planned():
    railway = Railway()
    railway.book("W1", "2A01", "AB", "10:00")
    railway.book("W2", "2A02", "ABC", "23:58")
    assert [train["status"] for train in railway.build()["trains"]] == ["planned", "planned"]
