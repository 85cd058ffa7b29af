"""Put trains on the routes, and pad their timetable out with the schedules of other dates."""

from datetime import date, timedelta
from string import ascii_uppercase

import numpy as np
import polars as pl

from national.routes import Routes
from railuse.arrays import firsts, ranges
from railuse.synthetic.text import digits
from railuse.synthetic.timetable_files import Timetable

PERIOD = (date(2024, 5, 1), date(2024, 6, 30))  # in which every train runs every day
OPERATORS = 24
FIRST_MINUTE, LAST_MINUTE = 4 * 60 + 30, 23 * 60 + 30
SEARCH_MINUTES = 90
HEADWAY_MINUTES = 2
TURNROUND_S = (300, 2400)
STP_SHARES = {"P": 0.27, "O": 0.32, "N": 0.255, "C": 0.155}  # of the padding
ASSOCIATIONS_A_SCHEDULE = 0.15


def rows_for(frame: pl.DataFrame, routes: np.ndarray) -> tuple[pl.DataFrame, np.ndarray, np.ndarray]:
    """The rows of each of `routes` in turn, which of them each row is for, and where each one begins."""
    first = firsts(frame["route"].to_numpy(), int(routes.max(initial=0)) + 1)
    count = np.diff(first)[routes]
    return (
        frame[ranges(first[routes], count)],
        np.repeat(np.arange(len(routes)), count),
        count.cumsum() - count,
    )


def find_slots(routes: Routes, route: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """Each train's departure minute: the one, soon after a random time, that meets fewest earlier trains."""
    signal, minute = routes.moves["signal"].to_numpy(), (routes.moves["after_s"].to_numpy() // 60).astype(int)
    first = firsts(routes.moves["route"].to_numpy(), len(routes.kinds))
    width = LAST_MINUTE + minute.max() + 2 * HEADWAY_MINUTES
    taken = np.zeros((signal.max() + 1) * width, bool)
    cells = signal * width + minute
    margin = np.arange(-HEADWAY_MINUTES, HEADWAY_MINUTES + 1)
    start = rng.integers(FIRST_MINUTE, LAST_MINUTE, len(route))
    for n in np.argsort(-np.diff(first)[route], kind="stable"):  # long trains are the hardest to fit
        own = cells[first[route[n]] : first[route[n] + 1], None]
        choices = FIRST_MINUTE + (start[n] + np.arange(SEARCH_MINUTES)) % (LAST_MINUTE - FIRST_MINUTE)
        start[n] = choices[taken[own + choices].sum(axis=0).argmin()]
        taken[own + start[n] + margin] = True
    return start


def uid(number: pl.Expr) -> pl.Expr:
    return pl.lit(pl.Series(list(ascii_uppercase))).gather(number % 26) + digits(number // 26, 5)


def describe(routes: Routes, route: np.ndarray, rng: np.random.Generator) -> pl.DataFrame:
    letter = rng.choice(list(ascii_uppercase), len(routes.kinds))[route]
    freight, operator = pl.col("status") == "F", pl.col("route") % OPERATORS
    codes = pl.lit(pl.Series([f"Q{letter}" for letter in ascii_uppercase]))
    return routes.kinds[route].select(
        "route",
        "category",
        "status",
        "power",
        "speed",
        transaction=pl.lit("N"),
        headcode=pl.col("class") + pl.Series(letter) + digits(pl.lit(rng.integers(0, 100, len(route))), 2),
        operator=pl.when(freight).then(pl.lit("ZZ")).otherwise(codes.gather(operator)),
        toc_id=digits(pl.when(freight).then(0).otherwise(operator + 20), 2),
    )


def daily_trains(routes: Routes, count: int, rng: np.random.Generator) -> pl.DataFrame:
    """Schedules, each with its `route` and the `origin_s` at which it leaves."""
    popularity = rng.gamma(2, size=len(routes.kinds))
    route = rng.choice(len(popularity), count, p=popularity / popularity.sum())
    return describe(routes, route, rng).with_columns(
        uid=uid(pl.int_range(pl.len())),
        origin_s=60 * find_slots(routes, route, rng),
        start=PERIOD[0],
        end=PERIOD[1],
        days=pl.lit("1111111"),
        stp=rng.choice(list("PON"), count, p=(0.88, 0.08, 0.04)),
    )


def padding(routes: Routes, trains: pl.DataFrame, count: int, rng: np.random.Generator) -> pl.DataFrame:
    """Schedules for dates after the period, three to a UID."""
    number = np.arange(count)
    route = rng.integers(0, len(routes.kinds), count // 3 + 1)[number // 3]
    start = np.datetime64(PERIOD[1] + timedelta(1)) + 50 * (number % 3) + rng.integers(0, 20, count)
    return describe(routes, route, rng).with_columns(
        uid=uid(pl.lit(len(trains) + number // 3)),
        origin_s=60 * rng.integers(FIRST_MINUTE, LAST_MINUTE, count),
        start=start,
        end=start + rng.integers(0, 30, count),
        days=rng.choice(["1111100", "0000010", "0000001", "1111000"], count),
        stp=rng.choice(list(STP_SHARES), count, p=list(STP_SHARES.values())),
    )


def turnrounds(routes: Routes, schedules: pl.DataFrame, locations: pl.DataFrame) -> pl.DataFrame:
    """Each train forms the next to start where it ends, unless that is long after or already formed."""
    ends = routes.calls.group_by("route").agg(
        origin=pl.col("location").first(),
        location=pl.col("location").last(),
        run_s=pl.col("arrival_s").last(),
    )
    trains = schedules.filter(pl.col("stp") != "C").join(ends, on="route", maintain_order="left")
    ready = trains.with_columns(at_s=pl.col("origin_s") + pl.col("run_s") + TURNROUND_S[0])
    starts = trains.select("start", location="origin", at_s="origin_s", other_uid="uid")
    pairs = ready.sort("at_s", "uid").join_asof(
        starts.sort("at_s", "other_uid"),
        on="at_s",
        by=["location", "start"],
        strategy="forward",
        tolerance=TURNROUND_S[1] - TURNROUND_S[0],
        check_sortedness=False,
    )
    pairs = pairs.drop_nulls("other_uid").unique("other_uid", keep="last", maintain_order=True)
    return pairs.select(
        "other_uid",
        "start",
        "end",
        "days",
        main_uid="uid",
        tiploc=locations["tiploc"].gather(pairs["location"]),
    )


def full_timetable(
    routes: Routes, trains: pl.DataFrame, locations: pl.DataFrame, count: int, rng: np.random.Generator
) -> Timetable:
    overlaid = trains.filter(stp="O").with_columns(stp=pl.lit("P"))
    later = padding(routes, trains, max(count - len(trains) - len(overlaid), 0), rng)
    schedules = pl.concat([trains, overlaid, later], how="diagonal").sort("uid", "start", "stp")
    schedules = schedules.with_columns(schedule=pl.int_range(pl.len()))
    pairs = turnrounds(routes, trains, locations)
    unused = later.select(
        "start", "end", "days", main_uid="uid", other_uid=pl.col("uid").shift(-3)
    ).drop_nulls()
    unused = unused.head(max(int(ASSOCIATIONS_A_SCHEDULE * count) - len(pairs), 0))
    associations = pl.concat(
        [pairs, unused.with_columns(tiploc=pl.lit(locations["tiploc"][0]))], how="diagonal"
    )

    first, last, stops = pl.col("arrival_s").is_null(), pl.col("departure_s").is_null(), pl.col("stops")
    slack = pl.lit(rng.choice(np.array([0, 30, 60], np.int16), len(routes.calls), p=(0.92, 0.05, 0.03)))
    patterns = routes.calls.select(
        "route",
        "arrival_s",
        "departure_s",
        "stops",
        "public",
        tiploc=locations["tiploc"].gather(routes.calls["location"]),
        activity=pl.coalesce(
            pl.when(when).then(pl.lit(code)) for when, code in ((first, "TB"), (last, "TF"), (stops, "T"))
        ),
        platform=pl.when(stops).then(pl.when("down").then(pl.lit("1")).otherwise(pl.lit("2"))),
        line=pl.lit(None, pl.String),
        engineering_s=slack,
        pathing_s=slack.reverse(),
        performance_s=0,
    )
    timed = schedules.filter(pl.col("stp") != "C")
    calls, owner, _ = rows_for(patterns, timed["route"].to_numpy())
    calls = calls.with_columns(
        pl.col("arrival_s", "departure_s") + timed["origin_s"].gather(owner), timed["schedule"].gather(owner)
    )
    return Timetable(schedules, calls, associations.with_columns(category=pl.lit("NP")))
