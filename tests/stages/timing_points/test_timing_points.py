"""A line with a station every 5 km, run at 20 m/s, and a branch that leaves it at 10 km."""

import pytest
from railway import EAST, NORTH, calls, link, network, place, through, train

from railuse.stages.network.stages import PLACES
from railuse.stages.routing.stages import ROUTING
from railuse.stages.timing_points.stages import TIMING_POINTS

LINKS = [link("a", 0, 10000), link("b", 10000, 40000), link("branch", 10000, (10500, 50), (30000, 20000))]
STATIONS = "ABCDE"
UP_THE_BRANCH = (29000, 18977)


def run(stations=STATIONS, overrides=(), **listed):
    """`listed` gives a station other coordinates, or with None, none."""
    points = {name: (5000 * n, 0) for n, name in enumerate(STATIONS)} | listed
    places = [place(name, *point) for name, point in points.items() if point]
    railway = through([PLACES], **network(LINKS, places), overrides=overrides)
    times = [(name, 250 * STATIONS.index(name)) for name in stations]
    timings = [
        (name, at if n else None, at if n < len(times) - 1 else None) for n, (name, at) in enumerate(times)
    ]
    made = through(
        [TIMING_POINTS, ROUTING],
        **railway,
        scheduled_trains=[{"train_id": "T", "speed_mph": 75}],
        scheduled_calls=calls("T", *timings),
        trains=[train("T")],
        train_calls=calls("T", *timings),
    )
    return {row["tiploc"]: row for row in made["doubtful_locations"]}, made["train_paths"]


def test_sound_points_are_left_alone():
    doubtful, (path,) = run()
    assert (doubtful, path["confidence"]) == ({}, 1)


@pytest.mark.parametrize("wrong", [UP_THE_BRANCH, (39000, 0), (10000, -90000)])
@pytest.mark.parametrize("name", "BCE")
def test_a_point_that_its_running_times_rule_out_is_re_placed_and_its_neighbours_are_not(name, wrong):
    doubtful, (path,) = run(**{name: wrong})
    assert [(row["tiploc"], row["problem"]) for row in doubtful.values()] == [(name, "misplaced")]
    moved = doubtful[name]["easting_m"] - EAST, doubtful[name]["northing_m"] - NORTH
    assert moved == pytest.approx((5000 * STATIONS.index(name), 0), abs=100)
    assert (path["length_m"], path["confidence"]) == (pytest.approx(20000, abs=100), 1)


def test_a_pin_is_never_moved():
    pin = {"kind": "location", "code": "C", "easting_m": EAST + 39000, "northing_m": NORTH}
    assert "C" not in run(overrides=[pin])[0]


@pytest.mark.parametrize(
    ("listed", "problem", "ending", "length_m"),
    [({"E": None}, "unlocated", 1, 15000), ({"A": None}, "unlocated", 1, 15000),
     ({"C": None}, "unlocated", 0, 20000), ({"E": (20000, -4000)}, "off_track", 1, 15000)],
)  # fmt: skip
def test_a_point_with_no_place_is_listed_and_lowers_the_confidence(listed, problem, ending, length_m):
    doubtful, (path,) = run(**listed)
    assert [
        (row["tiploc"], row["problem"], row["trains"], row["ending_trains"]) for row in doubtful.values()
    ] == [(*listed, problem, 1, ending)]
    assert (path["length_m"], path["confidence"]) == (length_m, 0.8)


def test_the_points_of_a_train_with_no_path_at_all_are_listed():
    doubtful, paths = run("AB", B=None)
    assert (list(doubtful), paths) == (["B"], [])
