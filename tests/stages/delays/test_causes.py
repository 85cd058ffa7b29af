"""A line of ten berths, a minute each, on which a train waits for the berth ahead to clear."""

from collections import Counter
from datetime import UTC, date, datetime, time, timedelta
from itertools import pairwise

import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st
from support import DAY, build_stage

from railuse.clock import UK
from railuse.stages.delays.stages import CAUSES

EIGHT = datetime(2024, 6, 3, 8, tzinfo=UTC)
MAIN = [f"M{n}" for n in range(10)]
RESTART_S = 20


def at(seconds):
    return EIGHT + timedelta(seconds=seconds)


class Railway:
    def __init__(self):
        self.inputs = {"trains": [], "train_calls": [], "step_matches": []}
        self.clear = {}
        for n in range(7):
            self.run(f"USUAL{n}", -9000 + 600 * n)

    def run(self, uid, booked, late=0, stands=None, dwells=None, berths=MAIN, ends=("A", "Z"), **step):
        """Add a train behind those already there. `stands` is time lost in a berth, `dwells` time booked."""
        stands, dwells = stands or {}, dwells or {}
        now, planned, calls = booked + late, booked, []
        for berth, ahead in pairwise(berths):
            arrived = now
            now += 60 * (berth != berths[0]) + stands.get(berth, 0) + dwells.get(berth, 0)
            now = self.clear[berth] = max(now, self.clear.get(ahead, -1e9) + RESTART_S)
            if berth == berths[0]:
                calls.append((ends[0], None, booked, None, now))
            elif berth in dwells:
                calls.append((berth, planned + 50, planned + 50 + dwells[berth], arrived + 50, now - 10))
            planned += 60 * (berth != berths[0]) + dwells.get(berth, 0)
            row = {
                "area_id": "XX",
                "from_berth": berth,
                "to_berth": ahead,
                "time": at(now),
                "filed_date": DAY,
            }
            self.inputs["step_matches"].append(row | {"train_id": uid, "run": booked} | step)
        calls.append((ends[1], planned + 30, None, now + 30, None))
        self.book(uid, calls)

    def book(self, uid, calls):
        self.inputs["trains"].append({"train_id": uid, "train_uid": uid, "source": "cif", "train_class": "2"})
        names = ("planned_arrival", "planned_departure", "actual_arrival", "actual_departure")
        for seq, (tiploc, *times) in enumerate(calls, 1):
            instants = {name: at(s) for name, s in zip(names, times, strict=True) if s is not None}
            self.inputs["train_calls"].append(
                {"train_id": uid, "seq": seq, "tiploc": tiploc, "stops": True} | instants
            )

    def unbook(self, uid):
        for table in ("trains", "train_calls"):
            self.inputs[table] = [row for row in self.inputs[table] if row["train_id"] != uid]

    def lose(self, uid, *berths):
        steps = self.inputs["step_matches"]
        steps[:] = [step for step in steps if not (step["train_id"] == uid and step["from_berth"] in berths)]

    def build(self, **more):
        berths = [
            {"area_id": "XX", "berth": berth, "place_id": berth, "geometry": shapely.Point(1000 * n, 0)}
            for n, berth in enumerate([*MAIN, "C0", "C1", "C2"])
        ]
        return build_stage(CAUSES, **self.inputs | {"surveyed_berths": berths} | more)


def pick(rows, *fields):
    return [tuple(row[field] for field in fields) for row in rows]


def blame(built):
    totals = Counter()
    for row in built["knock_on"]:
        totals[row["train_uid"], row["caused_by_uid"], row["method"]] += row["delay_s"]
    return dict(totals)


def queue():
    railway = Railway()
    railway.run("HEAD", 0, stands={"M6": 1200})
    railway.run("SECOND", 300)
    railway.run("THIRD", 600)
    return railway


def test_a_queue_is_one_incident_at_its_head():
    built = queue().build()
    (incident,) = built["incidents"]
    assert pick([incident], "train_uid", "berth", "start_time", "end_time") == [
        ("HEAD", "M6", at(360), at(1560))
    ]
    assert shapely.from_wkb(incident["geometry"]) == shapely.Point(6000, 0)
    assert pick([incident], "trains_stopped", "trains_affected", "primary_minutes") == [(1, 3, 20)]
    waits = blame(built)
    assert set(waits) == {("SECOND", "HEAD", "berth_ahead"), ("THIRD", "SECOND", "berth_ahead")}
    assert incident["reactionary_minutes"] == pytest.approx(sum(waits.values()) / 60, abs=0.01)
    assert set(pick(built["knock_on"], "train_uid", "depth")) == {("SECOND", 1), ("THIRD", 2)}


def test_a_lost_step_does_not_make_the_train_behind_an_incident():
    railway = queue()
    railway.lose("SECOND", "M4")
    assert pick(railway.build()["incidents"], "train_uid") == [("HEAD",)]


def test_a_boundary_reported_by_two_describers_is_one_signal():
    railway = queue()
    steps = railway.inputs["step_matches"]
    steps += [
        step | {"area_id": "YY", "time": step["time"] + timedelta(seconds=3)}
        for step in steps
        if step["from_berth"] == "M5"
    ]
    berths = [{"area_id": area, "berth": berth, "place_id": berth} for area in ("XX", "YY") for berth in MAIN]
    assert blame(railway.build(surveyed_berths=berths)) == blame(queue().build())


def test_a_queue_behind_a_late_starter_is_no_incident():
    railway = Railway()
    railway.run("LATE", 0, late=600, dwells={"M5": 600})
    railway.run("BEHIND", 720)
    built = railway.build()
    assert built["incidents"] == []
    assert pick(built["initial_delays"], "train_uid", "kind", "primary_minutes", "trains_affected") == [
        ("LATE", "late_start", 10, 2)
    ]


def test_only_the_time_beyond_a_booked_stop_is_lost():
    railway = Railway()
    railway.run("BOOKED", 0, dwells={"M4": 900})
    railway.run("BRIEF", 1800, dwells={"M4": 60})
    railway.run("STUCK", 3600, dwells={"M4": 900}, stands={"M4": 480})
    assert pick(railway.build()["incidents"], "train_uid", "tiploc", "primary_minutes") == [
        ("STUCK", "M4", 8)
    ]


def test_an_early_train_waiting_for_its_time_loses_nothing():
    railway = Railway()
    railway.run("EARLY", 0, late=-900, stands={"M4": 900})
    assert railway.build() == {"incidents": [], "initial_delays": [], "knock_on": []}


def test_a_train_booked_to_crawl_loses_nothing():
    railway = Railway()
    railway.run("SLOW", 0, stands={"M4": 900})
    railway.inputs["train_calls"][-1]["planned_arrival"] += timedelta(seconds=900)
    assert railway.build()["initial_delays"] == []


def test_a_slow_train_is_not_held_by_one_that_cleared_well_before_it_moved():
    railway = Railway()
    railway.run("AHEAD", 0)
    railway.run("SLOW", 90, stands={"M4": 150})
    built = railway.build()
    assert (built["knock_on"], pick(built["initial_delays"], "train_uid")) == ([], [("SLOW",)])


def test_an_outage_leaves_the_incident_to_the_timing_points():
    railway = queue()
    railway.lose("HEAD", *MAIN)
    gap = {"feed": "td", "area_id": "XX", "start_time": at(620), "end_time": at(1500)}
    fields = "train_uid", "evidence", "trains_stopped"
    assert pick(railway.build()["incidents"], *fields) == [("HEAD", "trust", 2)]
    assert pick(railway.build(feed_gaps=[gap])["incidents"], *fields) == [("HEAD", "trust", 1)]


def test_a_queue_behind_an_unidentified_train_is_no_incident():
    railway = Railway()
    railway.run("UNKNOWN", 0, stands={"M6": 1200}, train_id=None)
    railway.unbook("UNKNOWN")
    railway.run("BEHIND", 300)
    built = railway.build()
    assert (built["incidents"], built["knock_on"]) == ([], [])


def test_a_train_of_the_day_before_can_be_blamed():
    railway, eve = Railway(), DAY - timedelta(1)
    railway.run("OLD", 0, stands={"M6": 600}, train_id="OLD-EVE", filed_date=eve)
    railway.unbook("OLD")
    railway.run("NEW", 300)
    built = railway.build(scheduled_trains=[{"train_id": "OLD-EVE", "train_uid": "OLD", "service_date": eve}])
    assert set(blame(built)) == {("NEW", "OLD", "berth_ahead")}
    assert (built["incidents"], pick(built["initial_delays"], "kind")) == ([], [("untraced",)])


@pytest.mark.parametrize(("trains", "found"), [(2, []), (3, [("repeated", 3, 9)])])
def test_trains_slowed_in_turn_are_an_incident(trains, found):
    railway = Railway()
    for n in range(trains):
        railway.run(f"SLOWED{n}", 600 * n, stands={MAIN[4 + n % 2]: 180})
    assert pick(railway.build()["incidents"], "method", "trains_stopped", "primary_minutes") == found


def test_stoppages_far_apart_in_place_or_time_are_separate():
    railway = Railway()
    railway.run("ONE", 0, stands={"M8": 400})
    railway.run("TWO", 600, stands={"M2": 400})
    railway.run("THREE", 4000, stands={"M2": 400})
    assert pick(railway.build()["incidents"], "train_uid") == [("ONE",), ("TWO",), ("THREE",)]


def test_time_regained_is_not_blamed_later():
    railway = Railway()
    railway.run("FIRST", 0, stands={"M1": 400, "M3": -400, "M7": 200}, dwells={"M3": 600})
    railway.run("SECOND", 720)
    built = railway.build()
    assert pick(built["incidents"], "reactionary_minutes") == [(0,)]
    assert [row["berth"] for row in built["initial_delays"] if row["reactionary_minutes"]] == ["M7"]


def test_a_wait_for_a_crossing_move():
    railway = Railway()
    railway.run("HELD", 0, stands={"M4": 120})
    railway.run("CROSSING", 220, berths=["C0", "C1", "C2"])
    routes = [
        {
            "area_id": "XX",
            "from_berth": a,
            "to_berth": b,
            "link_ids": [a, "POINTS", b],
            "directions": [way] * 3,
        }
        for a, b, way in (("M4", "M5", 1), ("C1", "C2", -1))
    ]
    assert blame(railway.build(step_routes=routes)) == {("HELD", "CROSSING", "conflicting_route"): 120}
    assert blame(railway.build()) == {}


def test_waiting_for_a_single_line_is_no_incident():
    railway = Railway()
    railway.run("HELD", 0, stands={"M4": 600})
    railway.run("OPPOSING", 300, dwells={"C1": 500}, berths=["C0", "C1", "C2"])
    routes = [
        {"area_id": "XX", "from_berth": a, "to_berth": b, "link_ids": ["SINGLE"], "directions": [way]}
        for a, b, way in (("M4", "M5", 1), ("C0", "C1", -1))
    ]
    built = railway.build(step_routes=routes)
    assert (blame(built), built["incidents"]) == ({("HELD", "OPPOSING", "conflicting_route"): 600}, [])


def working(least_s, method="association"):
    pair = {"train_id": "IN", "seq": 2, "next_train_id": "OUT", "next_seq": 1, "tiploc": "Z"}
    return pair | {"least_s": least_s, "method": method}


@pytest.mark.parametrize(("paired", "method"), [("association", "association"), ("td", "platform_berth")])
def test_a_late_start_leads_back_through_the_incoming_working(paired, method):
    railway = Railway()
    railway.run("IN", 0, stands={"M3": 600})
    railway.run("OUT", 750, late=720, berths=["M9", "C1", "C2"], ends=("Z", "Y"))
    built = railway.build(workings=[working(240, paired)])
    assert blame(built) == {("OUT", "IN", method): 600}
    assert pick(built["incidents"], "primary_minutes", "reactionary_minutes") == [(10, 10)]
    assert ("OUT", "late_start", 2) in pick(built["initial_delays"], "train_uid", "kind", "primary_minutes")


def test_a_long_layover_absorbs_a_late_arrival():
    railway = Railway()
    railway.run("IN", 0, late=120)
    railway.run("OUT", 2400, late=120, berths=["M9", "C1", "C2"], ends=("Z", "Y"))
    assert blame(railway.build(workings=[working(300)])) == {}


def test_the_evidence_is_chosen_place_by_place():
    railway = Railway()
    stops = {"M3": 60, "M5": 60}
    railway.run("HEAD", 0, stands={"M2": 400, "M7": 1200}, dwells=stops)
    railway.run("BEHIND", 900, dwells=stops)
    for uid in ("HEAD", "BEHIND"):
        railway.lose(uid, "M6", "M7", "M8")
    built = railway.build()
    assert pick(built["incidents"], "evidence", "berth", "tiploc", "to_tiploc") == [
        ("td", "M2", "A", None),
        ("trust", None, "M5", "Z"),
    ]
    assert pick(built["knock_on"], "train_uid", "caused_by_uid", "evidence", "incident_id") == [
        ("BEHIND", "HEAD", "trust", "20240603-2")
    ]


@settings(max_examples=8, deadline=None, derandomize=True)
@given(
    st.lists(
        st.tuples(st.integers(0, 400), st.sampled_from(MAIN[1:-1]), st.integers(0, 900)),
        min_size=2,
        max_size=5,
    )
)
def test_no_minute_is_counted_twice(trains):
    railway = Railway()
    for n, (late, berth, stand) in enumerate(trains):
        railway.run(f"T{n}", 240 * n, late=late, stands={berth: stand})
    built = railway.build()
    for before, after in pairwise(built["knock_on"]):
        assert before["train_id"] != after["train_id"] or before["end_time"] <= after["start_time"]
    for end in (call for call in railway.inputs["train_calls"] if call["tiploc"] == "Z"):
        waited = sum(row["delay_s"] for row in built["knock_on"] if row["train_id"] == end["train_id"])
        own = sum(
            row["primary_minutes"] for row in built["initial_delays"] if row["train_id"] == end["train_id"]
        )
        assert waited + 60 * own <= (end["actual_arrival"] - end["planned_arrival"]).total_seconds() + 1
    reactionary = sum(row["reactionary_minutes"] for row in built["initial_delays"])
    assert reactionary == pytest.approx(sum(blame(built).values()) / 60, abs=0.1)


def test_no_trains():
    assert build_stage(CAUSES) == {"incidents": [], "initial_delays": [], "knock_on": []}


@pytest.mark.parametrize("day", [date(2024, 1, 15), date(2024, 6, 3)])
def test_trains_of_the_day_before_are_in_view_from_ten_at_night_in_winter_and_summer(day):
    eve = day - timedelta(1)
    calls = [
        {"service_date": eve, "train_id": tiploc, "seq": 1, "tiploc": tiploc}
        | dict.fromkeys(("planned_arrival", "actual_arrival"), datetime.combine(eve, arrives, UK))
        for tiploc, arrives in (("BEFORE", time(21, 50)), ("AFTER", time(22, 10)))
    ]
    built = build_stage(CAUSES, day, also=["call_timings"], train_calls=calls)
    assert pick(built["call_timings"], "tiploc") == [("AFTER",)]
