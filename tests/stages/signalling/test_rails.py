import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from railway import link, network
from support import fill

from railuse.engine.graph import Graph
from railuse.engine.workspace import Workspace
from railuse.lake.database import connect
from railuse.stages.network.graph import Spots
from railuse.stages.network.tables import TRACK_LINKS
from railuse.stages.signalling.graphs import RAILS
from railuse.stages.signalling.rails import load_rails

# A main line with a loop, and a siding that is a little shorter than the loop.
APPROACH, MAIN, LOOP, SIDING, EXIT = range(5)
LINKS = [
    link("0", 0, 1000),
    link("1", 1000, 2000),
    link("2", 1000, (1100, 12), (1900, 12), 2000, track_id="3500"),
    link("3", 1000, (1100, -5), (1900, -5), 2000, track_id="3900"),
    link("4", 3000, 2000),
]


@pytest.fixture(scope="module")
def rails():
    with connect() as db:
        fill(db, TRACK_LINKS, network(LINKS)["track_links"])
        return load_rails(Workspace(db, RAILS | Graph((TRACK_LINKS,))))


def spot(link, offset, direction=0):
    return Spots(np.array([link]), np.array([offset], float), np.array([direction]))


def way(rails, start, end, limit=1e4, toll=None):
    return rails.ways(start, end, np.array([limit]), toll)


def test_a_way_keeps_to_the_main_line_and_prefers_a_loop_to_a_siding(rails):
    ends = spot(APPROACH, 400), spot(EXIT, 900)
    assert list(way(rails, *ends).arc) == [2 * APPROACH, 2 * MAIN, 2 * EXIT + 1]
    toll = np.where(np.arange(10) == 2 * MAIN, 1e4, 0)
    assert list(way(rails, *ends, toll=toll).arc // 2) == [APPROACH, LOOP, EXIT]


def test_there_is_no_way_back_through_points_or_beyond_the_limit(rails):
    assert not way(rails, spot(MAIN, 500), spot(LOOP, 500)).found[0]
    assert not way(rails, spot(APPROACH, 400), spot(EXIT, 900), limit=1699).found[0]


def test_sliding_follows_the_main_line_and_stops_at_the_buffers(rails):
    assert [list(column) for column in rails.slide(spot(APPROACH, 400, 1), np.array([1700]))] == [
        [EXIT],
        [900],
        [-1],
    ]
    assert [list(column) for column in rails.slide(spot(MAIN, 100, 1), np.array([-5000]))] == [
        [APPROACH],
        [0],
        [1],
    ]


@settings(derandomize=True, deadline=None)
@given(st.lists(st.tuples(st.integers(0, 4), st.floats(0, 1000)), min_size=2, max_size=2))
def test_a_way_exists_when_networkx_finds_one_and_runs_from_start_to_end(rails, ends):
    graph = rails.graph
    turns = nx.DiGraph(
        {arc: graph.turns[graph.first_turn[arc] : graph.first_turn[arc + 1]] for arc in range(10)}
    )
    (a, _), (b, _) = ends
    found = way(rails, spot(*ends[0]), spot(*ends[1]))
    assert found.found[0] == any(nx.has_path(turns, 2 * a + m, 2 * b + n) for m in (0, 1) for n in (0, 1))
    if found.found[0]:
        assert nx.is_path(turns, list(found.arc))
        reached = rails.along(found, np.zeros(2, int), np.array([0, found.length[0]]))
        wanted = rails.points(np.array([a, b]), np.array([offset for _, offset in ends]))
        assert rails.points(reached.link, reached.offset) == pytest.approx(wanted, abs=0.01)
