"""Each TIPLOC's point and tracks, on a line of two links with another track 10 m to the north."""

import pytest
from railway import EAST, NORTH, link, place, through

from railuse.stages.network.locations import some_of
from railuse.stages.network.stages import PLACES, TRACK

LINKS = [
    link("west", 0, 1000) | {"start_yards": 0, "end_yards": 1100},
    link("east", 1000, 2000) | {"start_yards": 1100, "end_yards": 2200},
    link("north", (0, 10), (2000, 10)) | {"elr": "NTH"},
]


@pytest.fixture(scope="module")
def track():
    return through([TRACK], track_model=LINKS)


def points(track, **inputs):
    return {
        row["tiploc"]: row["method"] and (row["method"], row["easting_m"] - EAST, row["northing_m"] - NORTH)
        for row in through([PLACES], **track, **inputs)["locations"]
    }


def tracks(track, x, y):
    rows = through([PLACES], **track, location_points=[place("A", x, y)])["location_tracks"]
    return {row["link_id"]: (row["offset_m"], row["distance_m"]) for row in rows}


def pin(tiploc, **where):
    return {"kind": "location", "code": tiploc} | where


def test_a_location_has_its_own_point_or_else_that_of_its_stanox(track):
    codes = [{"tiploc": name, "stanox": stanox} for name, stanox in zip("ABCD", "1112", strict=True)]
    found = points(track, location_codes=codes, location_points=[place("A", 100), place("B", 100, 5)])
    assert found == {"A": ("tiploc", 100, 0), "B": ("tiploc", 100, 5), "C": ("stanox", 100, 0), "D": None}


def test_where_lists_disagree_the_middle_point_is_taken(track):
    listed = [place("A", x) for x in (90_000, 100, 130)]
    assert points(track, location_points=listed) == {"A": ("tiploc", 130, 0)}


def test_a_listed_name_is_preferred_to_the_capitals_of_corpus(track):
    made = through(
        [PLACES],
        **track,
        location_codes=[{"tiploc": "A", "crs": "AAA", "name": "ASHBY (LEICS)"}],
        location_points=[place("A", 0) | {"name": "Ashby Rail Station", "crs": "ZZZ"}],
    )
    assert [(row["name"], row["crs"]) for row in made["locations"]] == [("Ashby", "AAA")]


@pytest.mark.parametrize(
    ("where", "expected"),
    [
        ({"easting_m": EAST + 7, "northing_m": NORTH + 8}, ("override", 7, 8)),
        ({"link_id": "east"}, ("override", 1500, 0)),
        ({"elr": "TST", "mileage_yards": 1375}, ("override", 1250, 0)),
        ({"link_id": "unknown"}, ("tiploc", 100, 0)),
    ],
)
def test_an_override_wins_if_it_gives_a_place(track, where, expected):
    assert points(track, location_points=[place("A", 100)], overrides=[pin("A", **where)]) == {"A": expected}


def test_an_override_adds_a_location_that_no_list_has(track):
    assert points(track, overrides=[pin("NEW", link_id="west")]) == {"NEW": ("override", 500, 0)}


def test_each_track_is_taken_once_where_it_comes_closest(track):
    """`east` is in reach, but is nearest at its end, from where the same track comes closer."""
    assert tracks(track, 900, -20) == {"west": (900, 20), "north": (900, 30)}


def test_a_location_beyond_the_buffers_has_the_ends_of_the_tracks(track):
    assert tracks(track, 2024, 0) == {"east": (1000, 24), "north": (2000, 26)}


def test_a_location_over_three_kilometres_from_the_track_has_none(track):
    assert set(tracks(track, 500, -2999)) == {"west", "north"}
    assert tracks(track, 500, -3001) == {}


def test_a_note_names_only_the_first_few():
    assert some_of(list("AB")) == "A, B"
    assert some_of(list("ABCDEFGHIJ")) == "A, B, C, D, E, F, G, H and 2 more"
