"""Choose routes between timing points, and time them."""

from dataclasses import dataclass

import numpy as np
import polars as pl
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from national.track import Track

MEDIAN_ROUTE_M = 58_000
SHORTEST_ROUTE_M = 10_000
LONGEST_ROUTE_M = 400_000
DETOUR = 1.7  # the most that a route may cost, over the straight line
STOP_LOSS_S = 25  # lost in braking, and again in getting away
# share of routes, class digit, category, status, power, speed in mph, then the shares of minor and of major
# timing points stopped at
KINDS = pl.DataFrame(
    [
        (0.52, "2", "OO", "P", "DMU", 75, 0.85, 0.9),
        (0.30, "1", "XX", "P", "EMU", 100, 0.0, 0.55),
        (0.10, "5", "EE", "P", "EMU", 75, 0.0, 0.05),
        (0.08, "6", "B4", "F", "D", 60, 0.0, 0.05),
    ],
    ["share", "class", "category", "status", "power", "speed", "minor_stops", "major_stops"],
    orient="row",
)


@dataclass(frozen=True)
class Routes:
    """Each frame is in order of route and then of distance, and times count from the origin.

    kinds: a row of KINDS for each route, with `route`
    calls: route, location, run_m, stops, public, down, arrival_s, departure_s
    events, the arrivals, departures and passes: route, location, arrives, public, down, terminates, after_s,
        and the number of the route's `move` that reports it
    moves, past a signal: route, signal, next_signal, after_s, and the `share` of the way on from an `event`
    """

    kinds: pl.DataFrame
    calls: pl.DataFrame
    events: pl.DataFrame
    moves: pl.DataFrame


def find_paths(
    track: Track,
    locations: pl.DataFrame,
    spots: pl.DataFrame,
    count: int,
    share: float,
    rng: np.random.Generator,
) -> pl.DataFrame:
    """route, arc, start_m. Routes start in a central `share` of the country, to keep traffic dense."""
    graph, points = track.graph, locations.select("easting", "northing").to_numpy()
    costs = np.repeat(graph.length * graph.cost, np.diff(graph.first_turn))
    indexes = graph.turns.astype(np.int32), graph.first_turn.astype(np.int32)
    matrix = csr_array((costs, *indexes), shape=(len(graph.length),) * 2)
    location, arc = spots["location"].to_numpy(), spots["arc"].to_numpy()
    central = np.argsort(np.hypot(*(points[location] - np.median(points, axis=0)).T), kind="stable")
    origins = location[central[: max(20, int(share * len(central)))]]
    paths: list[list[int]] = []
    while len(paths) < count:
        origin = rng.choice(origins)
        wanted_m = np.clip(rng.lognormal(np.log(MEDIAN_ROUTE_M), 0.6), SHORTEST_ROUTE_M, LONGEST_ROUTE_M)
        cost, previous, _ = dijkstra(
            matrix, indices=arc[location == origin], return_predecessors=True, limit=wanted_m, min_only=True
        )
        straight_m = np.hypot(*(points[location] - points[origin]).T)
        direct = (cost[arc] < DETOUR * straight_m) & (cost[arc] > SHORTEST_ROUTE_M / 2)
        if direct.any():
            ends = arc[direct & (cost[arc] >= 0.8 * cost[arc[direct]].max())]
            path = [rng.choice(ends)]
            while previous[path[-1]] >= 0:
                path.append(previous[path[-1]])
            paths.append(path[::-1])
    arcs = np.concatenate(paths).astype(np.int64)
    route, length = np.repeat(np.arange(count), list(map(len, paths))), pl.lit(pl.Series(graph.length[arcs]))
    frame = pl.DataFrame({"route": route, "arc": arcs}).with_columns(length_m=length)
    return frame.with_columns(start_m=pl.col("length_m").cum_sum().over("route") - pl.col("length_m"))


def passed(paths: pl.DataFrame, things: pl.DataFrame) -> pl.DataFrame:
    found = paths.join(things, on="arc", maintain_order="left_right")
    return found.with_columns(run_m=pl.col("start_m") + pl.col("at_m")).sort(
        "route", "run_m", maintain_order=True
    )


def time_calls(calls: pl.DataFrame, rng: np.random.Generator) -> pl.DataFrame:
    first, last = pl.col("route").is_first_distinct(), pl.col("route").is_last_distinct()
    chance = pl.when("major").then("major_stops").otherwise("minor_stops")
    calls = calls.with_columns(stops=first | last | (chance > rng.random(len(calls))))
    stops = pl.col("stops").cast(pl.Int64)
    running = pl.col("run_m").diff() / (0.36 * pl.col("speed")) + STOP_LOSS_S * (stops + stops.shift())
    calls = calls.filter(pl.col("stops") | pl.col("major")).with_columns(
        running_s=pl.when(first).then(0).otherwise(30 * (running // 30 + 1)).cast(pl.Int64),
        dwell_s=pl.when(first | last).then(0).otherwise(stops * (30 + 30 * pl.col("major"))),
    )
    departure = (pl.col("running_s") + pl.col("dwell_s")).cum_sum().over("route")
    return calls.select(
        "route",
        "location",
        "run_m",
        "stops",
        public=pl.col("stops") & pl.col("class").is_in(["1", "2"]),
        down=pl.col("arc") % 2 == 0,
        arrival_s=pl.when(~first).then(departure - pl.col("dwell_s")),
        departure_s=pl.when(~last).then(departure),
    )


def events_of(calls: pl.DataFrame) -> pl.DataFrame:
    arrivals = calls.filter("stops").with_columns(arrives=True, after_s="arrival_s")
    events = pl.concat([arrivals, calls.with_columns(arrives=False, after_s="departure_s")])
    return (
        events.drop_nulls("after_s")
        .sort("route", "after_s")
        .with_columns(terminates=pl.col("departure_s").is_null(), event=pl.int_range(pl.len()).over("route"))
    )


def build_routes(
    paths: pl.DataFrame,
    locations: pl.DataFrame,
    spots: pl.DataFrame,
    signals: pl.DataFrame,
    rng: np.random.Generator,
) -> Routes:
    marked = spots.with_columns(major=locations["major"].gather(spots["location"]))
    calls = passed(paths, marked).unique(["route", "location"], keep="first", maintain_order=True)
    ends = calls.group_by("route").agg(first_m=pl.col("run_m").min(), last_m=pl.col("run_m").max())
    moves = (
        passed(paths, signals.select("arc", "at_m", signal=pl.int_range(pl.len())))
        .join(ends, on="route", maintain_order="left")
        .filter(pl.col("run_m").is_between("first_m", "last_m", "none"))
        .select("route", "run_m", "signal", next_signal=pl.col("signal").shift(-1).over("route"))
        .drop_nulls()
    )
    # A route that passes no signal is dropped, and the rest are numbered again.
    renumber = pl.col("route").rank("dense").cast(pl.Int64) - 1
    calls = calls.filter(pl.col("route").is_in(moves["route"].implode())).with_columns(renumber)
    moves = moves.with_columns(renumber).with_columns(move=pl.int_range(pl.len()).over("route"))
    drawn = rng.choice(len(KINDS), moves["route"].n_unique(), p=KINDS["share"].to_numpy())
    kinds = KINDS[drawn].with_columns(route=pl.int_range(pl.len()))
    calls = time_calls(calls.join(kinds, on="route", maintain_order="left"), rng)
    events = events_of(calls)

    def nearest(rows: pl.DataFrame, others: pl.DataFrame, ahead: bool = False) -> pl.DataFrame:
        return rows.join_asof(
            others,
            on="run_m",
            by="route",
            strategy="forward" if ahead else "backward",
            check_sortedness=False,
        )

    signalled = moves.select("route", "run_m", "move")
    behind, ahead = (nearest(events, signalled, ahead)["move"] for ahead in (False, True))
    legs = events.select(
        "route",
        "run_m",
        "event",
        "after_s",
        from_m="run_m",
        leg_m=-pl.col("run_m").diff(-1),
        leg_s=-pl.col("after_s").diff(-1),
    )
    share = (pl.col("run_m") - pl.col("from_m")) / pl.col("leg_m")
    moves = nearest(moves, legs).select(
        "route",
        "signal",
        "next_signal",
        "event",
        share=share,
        after_s=pl.col("after_s") + share * pl.col("leg_s"),
    )
    return Routes(kinds, calls, events.with_columns(move=behind.zip_with(events["arrives"], ahead)), moves)
