from datetime import UTC, datetime, timedelta

import pytest
from support import build_stage

from railuse.stages.section_delays.stages import SECTIONS

EIGHT = datetime(2024, 6, 3, 8, tzinfo=UTC)


def at(seconds):
    return None if seconds is None else EIGHT + timedelta(seconds=seconds)


def calls(train, *points, source="td", **columns):
    """Each point is (tiploc, planned arrival, planned departure, lateness in, lateness out)."""
    return [
        {
            "train_id": train,
            "train_uid": train,
            "seq": seq,
            "tiploc": tiploc,
            "stops": arrival != departure,
            "planned_arrival": at(arrival),
            "planned_departure": at(departure),
            "public_arrival": at(arrival) if arrival != departure else None,
            "actual_arrival": None if late_in is None else at(arrival + late_in),
            "actual_departure": None if late_out is None else at(departure + late_out),
            "arrival_source": source,
            "departure_source": "td",
        }
        | columns
        for seq, (tiploc, arrival, departure, late_in, late_out) in enumerate(points, 1)
    ]


def shuttle(train, start=0, late=0, **columns):
    return calls(train, ("A", None, start, None, 0), ("B", start + 600, None, late, None), **columns)


def delays(train_calls, trains=()):
    return build_stage(SECTIONS, train_calls=train_calls, trains=trains)["section_delays"]


@pytest.mark.parametrize(
    ("late_in", "late_out", "delay"),
    [(-90, -30, 0), (-90, 0, 0), (-90, 45, 45), (0, 45, 45), (60, -30, -60), (60, 0, -60), (60, 100, 40)],
)
def test_earliness_counts_as_zero(late_in, late_out, delay):
    run = calls("T", ("A", None, 0, None, 0), ("B", 300, 360, late_in, late_out), ("C", 600, None, 0, None))
    assert [row["delay_s"] for row in delays(run) if row["movement"] == "dwell"] == [delay]


def test_a_journey_is_cut_into_runs_and_dwells():
    run = calls(
        "T",
        ("A", None, 0, None, 0),
        ("B", 120, 120, 179, 179),
        ("C", 300, 300, 359, 359),
        ("D", 500, 560, 300, 310),
        ("E", 900, None, 0, None),
        source="trust",
    )
    fields = ("from_tiploc", "to_tiploc", "movement", "planned_s", "delay_s", "over_threshold", "source")
    assert [tuple(map(row.get, fields)) for row in delays(run)] == [
        ("A", "B", "start_to_pass", 120, 179, False, "mixed"),
        ("B", "C", "pass_to_pass", 180, 180, True, "mixed"),
        ("C", "D", "pass_to_stop", 200, -59, False, "mixed"),
        ("D", "D", "dwell", 60, 10, False, "mixed"),
        ("D", "E", "start_to_stop", 340, -310, False, "mixed"),
    ]


def test_an_unreported_point_is_not_bridged():
    run = calls("T", ("A", None, 0, None, 0), ("B", 120, 120, None, None), ("C", 300, None, 60, None))
    assert delays(run) == []


def test_headway_is_behind_the_planned_train_on_the_same_line():
    rows = delays(
        shuttle("FIRST", line="FL")
        + shuttle("UNREPORTED", 180, late=None, line="FL")
        + shuttle("SLOW", 240, line="SL")
        + shuttle("UNUSED", 300, late=None, line="FL")
        + shuttle("LAST", 420, line="FL"),
        [{"train_id": "UNUSED", "status": "as_required"}],
    )
    assert {row["train_id"]: row["planned_headway_s"] for row in rows} == {
        "FIRST": None,
        "SLOW": None,
        "LAST": 240,
    }


def test_punctuality_by_operator():
    fates = [
        ("SN", "ran", 59),
        ("SN", "ran", 60),
        ("SN", "ran", 300),
        ("SN", "cancelled", None),
        ("SN", "part_cancelled", 0),
        ("SN", "no_report", None),
        ("XC", "ran", 599),
        ("GW", "planned", None),
    ]
    built = build_stage(
        SECTIONS,
        trains=[{"train_id": str(n), "operator": o, "status": s} for n, (o, s, _) in enumerate(fates)]
        + [{"train_id": "EMPTY", "operator": "SN", "status": "ran"}],
        train_calls=[call for n, fate in enumerate(fates) for call in shuttle(str(n), late=fate[2])]
        + shuttle("EMPTY", public_arrival=None),
    )
    fields = ("trains", "unreported_trains", "cancelled_trains", "ppm_pct", "stops", "on_time_pct")
    assert {row["operator"]: tuple(map(row.get, fields)) for row in built["punctuality"]} == {
        "SN": (5, 1, 2, 40.0, 4, 50.0),
        "XC": (1, 0, 0, 100.0, 1, 0.0),
        "GW": (0, 1, 0, None, 0, None),
    }


def test_no_trains():
    assert build_stage(SECTIONS) == {"section_delays": [], "punctuality": []}
