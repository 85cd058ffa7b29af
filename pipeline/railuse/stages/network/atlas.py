"""Everything that routing looks things up in: the graph, the places on it and the stored step routes."""

from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import shapely
from scipy.sparse import csr_array

from railuse.engine.work import Work
from railuse.stages.network.graph import Graph, interleave, load_graph
from railuse.stages.network.search import Places, Routes

STATION_WIDTH_M = 80.0
FROM_BEHIND_COST = 400.0  # of passing a signal against the way it faces
UNTRAVELLED_COST = 1.1  # of track on which the survey saw no step, against track on which it did
KEEP_RIGHT_COST = 1.25  # of a reversible track against its usual direction, unless steps go that way
PLATFORM_REACH_M = 300.0  # how far from its station a numbered platform may be
OUTNUMBERED = 2.0
NUMBERED = ("links", "places", "berth_places", "spots")
DRAWN_FROM = (
    "track_links", "parallel_tracks", "locations", "location_tracks", "moved_location_tracks",
    "surveyed_berths", "step_routes",
)  # fmt: skip


@dataclass(frozen=True)
class Atlas:
    graph: Graph
    places: Places
    confidence: np.ndarray  # by place; NaN for a timing point
    has_choice: np.ndarray  # by arc: a parallel track could take its trains
    routes: Routes
    route_numbers: csr_array  # by the places at its ends, counting from 1

    def route_between(self, from_place: np.ndarray, to_place: np.ndarray) -> np.ndarray:
        """The stored route for each pair of places, or -1."""
        if not len(from_place):
            return np.zeros(0, np.int64)
        return self.route_numbers[from_place, to_place] - 1


def load_places(work: Work) -> tuple[Places, np.ndarray]:
    work.run("routing/day_tracks")
    work.run("routing/places")
    work.run("routing/berth_places")
    work.run(
        "routing/spots",
        station_width_m=STATION_WIDTH_M,
        platform_reach_m=PLATFORM_REACH_M,
        from_behind_cost=FROM_BEHIND_COST,
    )
    places = work.arrays("SELECT confidence, geometry FROM places")
    spots = work.arrays("SELECT place, arc, offset_m, cost::DOUBLE AS cost, platform, distance_m FROM spots")
    first = np.searchsorted(spots["place"], np.arange(len(places["confidence"]) + 1))
    radius = np.zeros(len(first) - 1)
    np.maximum.at(radius, spots["place"], spots["distance_m"])
    x, y = shapely.get_coordinates(shapely.from_wkb(places["geometry"])).T.copy()
    arc, offset, cost, platform = (spots[name] for name in ("arc", "offset_m", "cost", "platform"))
    return Places(first, arc, offset, cost, platform, x, y, radius), places["confidence"]


def as_stepped(work: Work, graph: Graph, arcs: np.ndarray) -> Graph:
    """Turn round each line on which the survey's routes mostly run against the normal direction."""
    links = work.arrays("""
        SELECT dense_rank() OVER (ORDER BY elr) AS line, normal_direction
        FROM track_links ORDER BY link_id""")
    line, normal = links["line"][arcs // 2], links["normal_direction"][arcs // 2]
    lines = links["line"].max(initial=0) + 1
    right, wrong = (
        np.bincount(line, graph.length[arcs] * (normal * (1 - 2 * (arcs % 2)) == way), lines)
        for way in (1, -1)
    )
    turned = (wrong > OUTNUMBERED * right)[links["line"]]
    return graph._replace(cost=graph.cost[np.arange(len(graph.cost)) ^ np.repeat(turned, 2)])


def load_atlas(work: Work) -> Atlas:
    """Also leaves the NUMBERED tables, which hold the same numbering. It is shared: never alter it."""

    def made() -> tuple[Atlas, dict[str, pa.Table]]:
        return draw_atlas(work), {name: work.arrow(f"FROM {name}") for name in NUMBERED}

    # Only a survey of earlier days says where trains have travelled.
    earlier = work.value(f"SELECT count(*) FROM step_routes WHERE service_date < '{work.day}'") > 0
    atlas, tables = work.shared(f"atlas, travelled: {earlier}", DRAWN_FROM, made)
    for name, rows in tables.items():
        work.load("numbered", rows)
        work.db.execute(f"CREATE TEMP TABLE IF NOT EXISTS {name} AS FROM numbered")
    return atlas


def draw_atlas(work: Work) -> Atlas:
    graph = load_graph(work)
    places, confidence = load_places(work)
    work.run("routing/stored_routes")
    stored = work.arrays("FROM stored_routes")
    keys, first = np.unique(stored["from_place"] * len(confidence) + stored["to_place"], return_index=True)
    graph = as_stepped(work, graph, stored["arc"])
    tracks = work.arrays("""
        SELECT coalesce(usual_direction - normal_direction, 0) AS keeps,
            coalesce(len(parallel_link_ids) > 0, false) AS paralleled
        FROM links LEFT JOIN parallel_tracks USING (link_id) ORDER BY link""")
    keeps_right = interleave(tracks["keeps"] < 0, tracks["keeps"] > 0)
    factor = np.where(keeps_right, KEEP_RIGHT_COST, 1.0) * (
        UNTRAVELLED_COST if stored["travelled"].any() else 1
    )
    factor[stored["arc"][stored["travelled"]]] = 1.0
    graph = graph._replace(cost=graph.cost * factor)
    has_choice = keeps_right | np.repeat(tracks["paralleled"], 2)
    return Atlas(
        graph,
        places,
        confidence,
        has_choice,
        Routes(np.append(first, len(stored["arc"])), stored["arc"]),
        csr_array((np.arange(len(keys)) + 1, np.divmod(keys, len(confidence))), (len(confidence),) * 2),
    )
