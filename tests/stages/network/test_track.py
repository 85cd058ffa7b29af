"""Links joined into a network: joints, normal directions, parallel tracks and the turns between arcs."""

import pytest
from railway import EAST, NORTH, arcs_of, link, through

from railuse.stages.network.stages import TRACK

UP_FAST, DOWN_FAST, UP_SLOW, DOWN_SLOW, REVERSIBLE = "1100", "2100", "1200", "2200", "3100"


def built(links, table="track_links"):
    return {row["link_id"]: row for row in through([TRACK], track_model=links)[table]}


def eastward(name, north, track_id, start_yards=0, end_yards=1000):
    mileage = {"start_yards": start_yards, "end_yards": end_yards}
    return link(name, (0, north), (1000, north), track_id=track_id) | mileage


def normal_directions(*links):
    return [row["normal_direction"] for row in built(links).values()]


def parallels(*links):
    rows = built(links, "parallel_tracks")
    return {name: (row["usual_direction"], row["parallel_link_ids"]) for name, row in rows.items()}


def turns(*links):
    """Moves such as `a>B`, where a capital is a link run against its geometry."""
    graph = arcs_of(links)
    names = [name for row in links for name in (row["link_id"], row["link_id"].upper())]
    return {
        f"{name}>{names[onto]}"
        for arc, name in enumerate(names)
        for onto in graph.turns[graph.first_turn[arc] : graph.first_turn[arc + 1]]
    }


def test_ends_within_a_quarter_of_a_metre_are_one_joint():
    a, b, c = built([link("a", 0, 100), link("b", 100.2, 200), link("c", 200.3, 300)]).values()
    assert a["end_node"] == b["start_node"]
    assert len({row[end] for row in (a, b, c) for end in ("start_node", "end_node")}) == 5


def test_a_link_is_measured_and_its_bearings_point_into_it():
    bent = built([link("a", 0, 300, (300, 400))])["a"]
    assert (bent["length_m"], bent["start_bearing_deg"], bent["end_bearing_deg"]) == (700, 90, 180)
    assert (bent["end_easting_m"] - EAST, bent["end_northing_m"] - NORTH) == (300, 400)


def test_a_link_of_no_length_is_set_aside_and_no_links_make_no_network():
    assert list(built([link("a", 0, 100), link("dot", 100, 100)])) == ["a"]
    assert built([]) == {}


@pytest.mark.parametrize(
    ("track_id", "mileage", "direction"),
    [
        (DOWN_FAST, (0, 1000), 1),
        (DOWN_FAST, (1000, 0), -1),
        (UP_FAST, (0, 1000), -1),
        (UP_FAST, (1000, 0), 1),
        (REVERSIBLE, (0, 1000), 0),
    ],
)
def test_down_is_toward_higher_mileage(track_id, mileage, direction):
    assert normal_directions(eastward("a", 0, track_id, *mileage)) == [direction]


def test_a_line_whose_trains_would_keep_right_is_turned_round():
    """Eastbound trains keep to the northern track, whichever name it has."""
    assert normal_directions(eastward("n", 4, DOWN_FAST), eastward("s", 0, UP_FAST)) == [1, -1]
    assert normal_directions(eastward("n", 4, UP_FAST), eastward("s", 0, DOWN_FAST)) == [1, -1]


def test_a_parallel_track_is_one_that_is_run_the_same_way():
    tracks = {"ds": DOWN_SLOW, "df": DOWN_FAST, "uf": UP_FAST, "us": UP_SLOW}
    found = parallels(*(eastward(name, -4 * n, track) for n, (name, track) in enumerate(tracks.items())))
    assert found == {"ds": (1, ["df"]), "df": (1, ["ds"]), "uf": (-1, ["us"]), "us": (-1, ["uf"])}


def test_reversible_tracks_keep_left_and_a_lone_one_makes_up_for_its_neighbour():
    assert parallels(eastward("n", 4, REVERSIBLE), eastward("s", 0, REVERSIBLE)) == {
        "n": (1, []),
        "s": (-1, []),
    }
    assert parallels(eastward("n", 4, DOWN_FAST), eastward("s", 0, REVERSIBLE))["s"] == (-1, [])


@pytest.mark.parametrize(
    "other",
    [
        eastward("far", 31, DOWN_SLOW),
        eastward("siding", 4, "2900"),
        eastward("another line", 4, DOWN_SLOW) | {"elr": "XYZ"},
        link("ends short", (0, 4), (490, 4), track_id=DOWN_SLOW),
    ],
    ids=lambda other: other["link_id"],
)
def test_what_is_not_a_parallel_track(other):
    assert "main" not in parallels(eastward("main", 0, DOWN_FAST), other)


def test_a_train_cannot_turn_back_through_points():
    found = turns(link("a", 0, 100), link("b", 100, 200), link("c", 100, (200, 10)))
    assert found == {"a>b", "a>c", "B>A", "C>A"}


def test_links_join_whichever_way_they_are_drawn():
    assert turns(link("a", 0, 100), link("b", 200, 100)) == {"a>B", "b>A"}


def test_a_sharp_bend_is_taken_if_it_is_the_only_way_on_but_not_at_a_flat_crossing():
    west, north = link("a", -100, 0), link("b", 0, (30, 100))  # 73 degrees apart
    assert turns(west, north) == {"a>b", "B>A"}
    assert turns(west, north, link("c", 0, 100), link("d", (-30, -100), 0)) == {"a>c", "C>A", "d>b", "B>D"}
    assert turns(west, link("b", 0, (-5, 100))) == set()


def test_a_metre_costs_more_on_a_siding_and_on_the_wrong_line():
    graph = arcs_of([eastward("a", 0, DOWN_FAST), eastward("b", 100, "3900")])
    assert list(graph.cost) == [1, 2.5, 3, 3]
