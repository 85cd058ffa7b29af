"""Make the demo timetable by running every train once with time in hand, so that it is free of conflicts."""

from collections.abc import Iterator
from datetime import date
from math import ceil

import polars as pl

from railuse.synthetic.layout import FOUR_TRACKS_END_M, LINE_CODES, PLACES
from railuse.synthetic.routes import route_of
from railuse.synthetic.services import Train
from railuse.synthetic.signalling import Journey, Railway
from railuse.synthetic.timetable_files import ASSOCIATION_COLUMNS, Timetable

PERIOD = (date(2024, 6, 2), date(2024, 12, 14))
PLANNING_MARGIN_S = 75
RUNNING_MARGIN = 1.02


def half_minutes(seconds: float) -> int:
    return 30 * ceil(seconds / 30 - 0.25)


def allowances(train: Train) -> dict[str, tuple[int, int]]:
    """For each kind of allowance, the index of the call that it leads up to, and its seconds."""
    route = route_of(train.pattern)
    slack = {"engineering_s": (len(route.spots) - 1, train.engineering_s)}
    if train.performance_s:
        slack["performance_s"] = (route.index_of("KSTRLRD"), train.performance_s)
    return slack


def plan(trains: list[Train]) -> dict[Train, Journey]:
    journeys = []
    for train in trains:
        route = route_of(train.pattern)
        running_s = route.running_s * RUNNING_MARGIN
        for index, seconds in allowances(train).values():
            running_s[index - 1] += seconds
        dwell_s = {n: 60.0 if PLACES[route.calls[n]].major else 30.0 for n in route.stops if n}
        journeys.append(Journey(train, route, running_s.tolist(), dwell_s, {0: train.wanted_s}))
    Railway(journeys, PLANNING_MARGIN_S).run()
    return {journey.train: journey for journey in journeys}


def validity(train: Train, day: date) -> dict[str, object]:
    """The dates of a train's schedule, given the `day` on which the short-term ones run."""
    if train.source == "permanent":
        return {"start": PERIOD[0], "end": PERIOD[1], "days": train.days, "stp": "P"}
    days = "".join(str(int(n == day.weekday())) for n in range(7))
    return {"start": day, "end": day, "days": days, "stp": "O" if train.source == "overlay" else "N"}


def schedule_row(train: Train, day: date) -> dict[str, object]:
    stock = train.pattern.stock
    return validity(train, day) | {
        "transaction": "N",
        "uid": train.uid,
        "status": "1" if train.source == "vstp" else stock.status,
        "category": stock.category,
        "headcode": train.headcode,
        "operator": stock.operator,
        "power": stock.power,
        "speed": stock.speed_mph,
    }


def is_public(train: Train) -> bool:
    return train.pattern.stock.category in ("OO", "XX")


def call_rows(booked: Journey) -> Iterator[dict[str, object]]:
    route, indexes = booked.route, list(booked.route.calls)
    for index, ahead in zip(indexes, [*indexes[1:], None], strict=True):
        spot, stops = route.spots[index], index in route.stops
        onward = route.spots[(index + ahead) // 2] if ahead else None
        waits = [w for w in booked.waits if index < w.index < (ahead or 0)]
        yield {
            "tiploc": route.calls[index],
            "arrival_s": half_minutes((booked.arrive_s if stops else booked.leave_s)[index])
            if index
            else None,
            "departure_s": half_minutes(booked.leave_s[index]) if ahead else None,
            "stops": stops,
            "public": stops and is_public(booked.train),
            "activity": "TB" if not index else "TF" if not ahead else "T" if stops else None,
            "platform": PLACES[route.calls[index]].platforms[spot.track],
            "line": LINE_CODES.get(onward.track) if onward and onward.at_m < FOUR_TRACKS_END_M else None,
            "pathing_s": half_minutes(sum(wait.seconds for wait in waits)),
            "performance_s": 0,
        } | {kind: seconds * (n == ahead) for kind, (n, seconds) in allowances(booked.train).items()}


def association_rows(trains: list[Train]) -> Iterator[tuple[object, ...]]:
    days = {train.uid: train.days for train in trains}
    for train in trains:
        for category, main, (tiploc, _) in (
            ("NP", train.formed_by, train.pattern.origin),
            ("VV", train.divides_from, train.pattern.origin),
            ("JJ", train.joins, train.pattern.destination),
        ):
            if main:
                yield main, train.uid, *PERIOD, "".join(map(min, days[main], train.days)), category, tiploc


def timetable(booked: list[Journey], day: date, bare: list[dict[str, object]] | None = None) -> Timetable:
    """`bare` adds schedule rows that have no calls: cancellations and deletions."""
    trains = [journey.train for journey in booked]
    schedules = pl.DataFrame([schedule_row(train, day) for train in trains] + (bare or []))
    calls = [row | {"schedule": n} for n, journey in enumerate(booked) for row in call_rows(journey)]
    return Timetable(
        schedules.with_columns(schedule=pl.int_range(pl.len())),
        pl.DataFrame(calls, schema_overrides=dict.fromkeys(("platform", "line"), pl.String)),
        pl.DataFrame(list(association_rows(trains)), ASSOCIATION_COLUMNS, orient="row"),
    )
