"""What places and track are called."""

import pytest
from railway import link, network, place, through

from railuse.stages.naming.places import out_of_capitals
from railuse.stages.naming.stages import NAMING


def test_a_main_line_is_fast_only_beside_a_slow_one():
    yards = [
        ("a", "1100", 0, 1000),
        ("b", "1200", 0, 1000),
        ("c", "1100", 1000, 2000),
        ("d", "3400", -110, 0),
    ]
    links = [
        link(name, (low, n), (high, n), track_id=track) | {"start_yards": low, "end_yards": high}
        for n, (name, track, low, high) in enumerate(yards)
    ]
    names = through([NAMING], **network(links))["link_names"]
    assert [row["line"] for row in names] == ["Up Fast", "Up Slow", "Up Main", "Single"]
    assert names[3]["mileage"] == "-0m 05ch to 0m 00ch"


def test_a_junction_is_told_from_the_station_that_it_is_named_after():
    points = [
        place("CASTLE", 0) | {"crs": "CAS"},
        place("CASTLEJ", 900) | {"name": "EAST JN."},
        place("MILLJN", 2000) | {"name": "CASTLE"},
    ]
    codes = [{"tiploc": "MILLJN", "name": "MILL LANE JN"}]
    made = through([NAMING], **network([link("a", 0, 3000)], points) | {"location_codes": codes})
    assert [row["name"] for row in made["place_names"]] == [
        "Castle",
        "Castle East Junction",
        "Mill Lane Junction",
    ]


@pytest.mark.parametrize(
    ("listed", "written"),
    [
        ("KING'S CROSS  T.M.D.", "King's Cross T.M.D."),
        ("STOKE-ON-TRENT SIG ST123", "Stoke-on-Trent Sig ST123"),
        ("IBM Halt", "IBM Halt"),
    ],
)
def test_names_come_out_of_capitals(listed, written):
    assert out_of_capitals(listed) == written
