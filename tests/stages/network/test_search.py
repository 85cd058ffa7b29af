"""The path through waypoints. A stretch is (link, start, end), in capitals if against the geometry."""

from itertools import pairwise, product

import networkx as nx
import numpy as np
import pytest
from railway import arcs_of, link

from railuse.stages.network.graph import Spots
from railuse.stages.network.search import Places, Routes, Waypoints, find_path, find_ways, new_scratch

NO_ROUTES = Routes(np.zeros(1, np.int64), np.zeros(0, np.int64))
PLAIN_WAYPOINT = {
    "skip_cost": 1e5, "trim_cost": 1e6, "reverse_cost": np.inf, "reach": 1e5, "route": -1, "may_shunt": False,
    "line": 0, "platform": 0, "resumes": False,
}  # fmt: skip


class Layout:
    def __init__(self, *links):
        self.graph = arcs_of(links)
        self.arcs = [name for row in links for name in (row["link_id"], row["link_id"].upper())]

    def places(self, waypoints):
        """A waypoint is some spots, each (link, offset) and perhaps a platform, passed either way."""
        arc, offset, platform = [], [], []
        for name, along, *number in (spot for spots in waypoints for spot in spots):
            forward = self.arcs.index(name)
            arc += [forward, forward + 1]
            offset += [along, self.graph.length[forward] - along]
            platform += 2 * (number or [0])
        first = np.cumsum([0, *(2 * len(spots) for spots in waypoints)])
        x, y = self.graph.x[arc][first[:-1]], self.graph.y[arc][first[:-1]]
        radius = np.full(len(waypoints), self.graph.length.sum())
        offset, platform = np.array(offset, float), np.array(platform, np.int32)
        return Places(first, np.array(arc), offset, np.zeros(len(arc)), platform, x, y, radius)

    def path(self, *waypoints, routes=NO_ROUTES, avoided="", **columns):
        """Each keyword is a column of Waypoints, with one value for all or one for each."""
        count, scratch = len(waypoints), new_scratch(self.graph)
        columns = {
            name: np.full(count, columns.get(name, usual), type(usual))
            for name, usual in PLAIN_WAYPOINT.items()
        }
        scratch.avoided[[self.arcs.index(name) // 2 for name in avoided]] = True
        places = self.places([each if isinstance(each, list) else [each] for each in waypoints])
        return find_path(self.graph, places, routes, Waypoints(np.arange(count), **columns), scratch)

    def stretches(self, path):
        rows = zip(path.arc, path.start, path.end, strict=True)
        return [(self.arcs[arc], round(start), round(end)) for arc, start, end in rows]

    def links(self, *waypoints, **options):
        return "".join(self.arcs[arc] for arc in self.path(*waypoints, **options).arc)


@pytest.fixture(scope="module")
def line():
    """a, then the fast line b or the slow line c, then d. The branch e leaves the end of a; f is apart."""
    return Layout(
        link("a", 0, 1000),
        link("b", 1000, 2000, track_id="3101"),
        link("c", 1000, (1100, 5), (1900, 5), 2000, track_id="3202"),
        link("d", 2000, 3000),
        link("e", 1000, (1400, -300)),
        link("f", 4000, 5000),
    )


START, END = ("a", 200), ("d", 700)


def test_a_path_runs_from_spot_to_spot_and_gives_each_waypoints_distance(line):
    path = line.path(START, ("b", 500), END)
    assert line.stretches(path) == [("a", 200, 1000), ("b", 0, 1000), ("d", 0, 700)]
    assert list(path.waypoint_m) == [0, 1300, 2500]
    assert line.stretches(line.path(END, START)) == [("D", 300, 1000), ("B", 0, 1000), ("A", 0, 800)]


def test_waypoints_on_one_link_make_one_stretch_and_a_lone_one_makes_none(line):
    assert line.stretches(line.path(("a", 100), ("a", 400), ("a", 900))) == [("a", 100, 900)]
    assert line.stretches(line.path(START)) == []


def test_a_point_that_no_train_could_pass_on_the_way_is_skipped(line):
    path = line.path(START, ("e", 400), END)
    assert line.stretches(path) == line.stretches(line.path(START, END))
    assert path.waypoint_m == pytest.approx([0, np.nan, 2500], nan_ok=True)


@pytest.mark.parametrize(("skip_cost", "links"), [(19, "abd"), (21, "acd")])
def test_a_point_is_skipped_only_if_that_is_cheaper_than_passing_it(line, skip_cost, links):
    """The slow line's 1,000.25 m at 1.02 cost 20.25 more than the fast line."""
    assert line.links(START, ("c", 500), END, skip_cost=skip_cost) == links


def test_a_wrong_first_or_last_point_is_trimmed(line):
    assert line.links(("f", 0), START, END, ("f", 0), trim_cost=[10, 1e6, 1e6, 10]) == "abd"


def test_a_train_reverses_only_where_it_may(line):
    there_and_back = ("b", 600), ("a", 700), ("e", 400)
    path = line.path(*there_and_back, reverse_cost=[np.inf, 0, np.inf])
    assert line.stretches(path) == [("B", 400, 1000), ("A", 0, 300), ("a", 700, 1000), ("e", 0, 400)]
    # If it may not, an end is dropped: the one that leaves 700 m to run, and not 900 m.
    assert line.stretches(line.path(*there_and_back)) == [("a", 700, 1000), ("e", 0, 400)]


def test_a_train_that_may_shunt_draws_past_the_points_and_sets_back(line):
    path = line.path(("b", 600), ("e", 400), may_shunt=True)
    assert line.stretches(path) == [("B", 400, 1000), ("A", 0, 100), ("a", 900, 1000), ("e", 0, 400)]


def test_a_path_breaks_where_the_track_does(line):
    path = line.path(START, END, ("f", 100), ("f", 600))
    assert (list(path.part), line.stretches(path)[-1]) == ([0, 0, 0, 1], ("f", 100, 600))
    assert list(path.waypoint_m) == [0, 2500, 2500, 3000]


def test_a_train_that_resumes_further_on_does_not_run_the_leg_between(line):
    path = line.path(START, ("a", 900), ("d", 100), END, resumes=[False, False, True, False])
    assert (line.stretches(path), list(path.part)) == ([("a", 200, 900), ("d", 100, 700)], [0, 1])


@pytest.mark.parametrize(("booked", "links"), [(0, "abd"), (1, "abd"), (2, "acd"), (-1, "abd"), (-2, "acd")])
def test_a_train_takes_the_line_that_it_is_booked_on(line, booked, links):
    assert line.links(START, END, line=booked) == links


@pytest.mark.parametrize(("booked", "links"), [(0, "abd"), (1, "abd"), (2, "acd")])
def test_a_train_calls_at_its_booked_platform(line, booked, links):
    assert line.links(START, [("b", 500, 1), ("c", 500, 2)], END, platform=[0, booked, 0]) == links


def test_a_link_is_avoided_if_there_is_another_way(line):
    assert line.links(START, END, avoided="bd") == "acd"


def test_a_stored_route_is_followed_though_it_is_not_the_cheapest(line):
    stored = Routes(np.array([0, 3]), np.array([line.arcs.index(name) for name in "acd"]))
    assert line.links(START, END, routes=stored, route=[-1, 0]) == "acd"


def random_links(rng):
    """Three tracks of eight links, of any kind and with some missing, and crossovers between them."""
    ends = [
        ((500 * column, 40 * row), (500 * column + 500, 40 * to_row))
        for column, row, to_row in product(range(8), range(3), range(3))
        if rng.random() < (0.9, 0.3, 0)[abs(row - to_row)]
    ]
    return [
        link(f"l{n:02}", *pair[:: rng.choice([1, -1])], track_id=f"{rng.integers(1, 4)}{rng.integers(10)}00")
        for n, pair in enumerate(ends)
    ]


@pytest.mark.parametrize("seed", range(4))
def test_both_searches_cost_what_dijkstra_does_between_the_middles_of_links(seed):
    rng = np.random.default_rng(seed)
    links = random_links(rng)
    layout = Layout(*links)
    graph, half_cost = layout.graph, layout.graph.length * layout.graph.cost / 2
    moves = nx.DiGraph()
    moves.add_nodes_from(range(len(half_cost)))
    for arc, (first, last) in enumerate(pairwise(graph.first_turn)):
        moves.add_weighted_edges_from(
            (arc, a, half_cost[arc] + half_cost[a]) for a in graph.turns[first:last]
        )

    pairs = np.array([rng.choice(len(links), 2, replace=False) for _ in range(40)])
    start, end = (Spots(side, graph.length[2 * side] / 2, np.zeros_like(side)) for side in pairs.T.copy())
    middles = np.array([links[n]["geometry"].centroid.coords[0] for n in end.link])
    way_costs = find_ways(graph, new_scratch(graph), start, end, middles, np.full(len(pairs), 1e5))[-1]
    assert 0 < np.isfinite(way_costs).sum() < len(pairs)
    for (a, b), way_cost in zip(pairs, way_costs, strict=True):
        costs = nx.multi_source_dijkstra_path_length(moves, {2 * a, 2 * a + 1})
        least = min(costs.get(arc, np.inf) for arc in (2 * b, 2 * b + 1))
        path = layout.path(*((layout.arcs[2 * n], graph.length[2 * n] / 2) for n in (a, b)))
        path_cost = (path.end - path.start) @ graph.cost[path.arc] if len(path.arc) else np.inf
        assert [way_cost, path_cost] == pytest.approx([least, least])
        assert not len(path.arc) or nx.is_path(moves, list(path.arc))
