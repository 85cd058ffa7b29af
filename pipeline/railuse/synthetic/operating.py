"""Run the demo timetable day by day with everyday delays, and tabulate what happened."""

from bisect import bisect_left
from collections.abc import Iterator
from datetime import date

import numpy as np
import polars as pl

from railuse.synthetic.layout import PLACES
from railuse.synthetic.permanent_way import stanox
from railuse.synthetic.planning import half_minutes, is_public, validity
from railuse.synthetic.reporting import Running, midnight_s, with_trust_ids
from railuse.synthetic.routes import Route
from railuse.synthetic.services import SPECIAL, Train
from railuse.synthetic.signalling import BERTHED_S, Journey, Railway

CLEARING_S = 25
STOPPAGE_S = 22 * 60
SMART_REACH_M = 1500  # a signal further than this from a location does not report it
CANCELLED = (SPECIAL["cancelled"], SPECIAL["cancelled_return"])
NEW_HEADCODE = "4Q43"
SLOW_PLACES = {"OXLODE": 25.0, "KSTRLRD": 15.0}  # the mean overrun of a dwell, where it is more than usual


def is_due(train: Train, day: date, eventful: bool) -> bool:
    if train.source != "permanent":
        return eventful
    withdrawn = [SPECIAL["deleted"], *([SPECIAL["stp_cancelled"], SPECIAL["overlay"]] if eventful else [])]
    return train.days[day.weekday()] == "1" and train.uid not in withdrawn


def stoppage_index(route: Route) -> int:
    """The second signal beyond Brackwater, on the double line."""
    beyond = [n for n in route.signals if route.spots[n].at_m > PLACES["BRCKWTR"].at_m]
    return beyond[1]


def disturbed(booked: Journey, rng: np.random.Generator) -> Journey:
    route = booked.route
    running_s = route.running_s * rng.uniform(1.0, 1.06) * rng.uniform(0.98, 1.04, len(route.running_s))
    stops = sorted(route.stops)[:-1]
    dwell_s = {n: 25 + rng.exponential(SLOW_PLACES.get(route.calls[n], 8.0)) for n in stops[1:]}
    due_s = {n: half_minutes(booked.leave_s[n]) + rng.uniform(0, 10) for n in stops}
    due_s[0] += min(rng.exponential(200 if rng.random() < 0.08 else 12), 480)
    return Journey(booked.train, route, running_s.tolist(), dwell_s, due_s)


def operate(booked: list[Journey], eventful: bool, rng: np.random.Generator) -> list[Journey]:
    """The day's journeys. That of a cancelled train has no times."""
    journeys = [disturbed(journey, rng) for journey in booked]
    for journey in journeys:
        if eventful and journey.train.uid == SPECIAL["stopped"]:
            journey.dwell_s[stoppage_index(journey.route)] = STOPPAGE_S
    Railway([j for j in journeys if not (eventful and j.train.uid in CANCELLED)], CLEARING_S).run()
    return journeys


def run_row(journey: Journey, booked: Journey, day: date, eventful: bool) -> dict[str, object]:
    train, zero, ran = journey.train, midnight_s(day), bool(journey.leave_s)
    renamed = eventful and train.uid == SPECIAL["change_of_identity"]
    cleared = ran and not journey.forms_another
    return validity(train, day) | {
        "service_date": day,
        "uid": train.uid,
        "headcode": train.headcode,
        "toc_id": train.pattern.stock.toc_id,
        "source": "V" if train.source == "vstp" else "C",
        "origin_stanox": stanox(train.pattern.origin[0]),
        "origin_s": zero + half_minutes(booked.leave_s[0]),
        "activated": not (eventful and train.uid == SPECIAL["no_activation"]),
        "cancelled": not ran,
        "revised_headcode": NEW_HEADCODE if renamed else None,
        "revised_s": zero + int(journey.leave_s[journey.route.index_of("OXLODE")]) if renamed else None,
        "shown_s": zero + int(journey.shown_s),
        "cleared_s": zero + int(journey.arrive_s[-1]) + BERTHED_S - 30 if cleared else None,
    }


def timing_rows(journey: Journey, booked: Journey, zero: int, passage: int) -> Iterator[dict[str, object]]:
    """An arrival is reported by the signal before the platform, and a departure or pass by the one after."""
    route, signals, last = journey.route, list(journey.route.signals), len(journey.route.spots) - 1
    for index, tiploc in route.calls.items():
        stops, spot = index in route.stops, route.spots[index]
        for arrives in [True] * (stops and index > 0) + [False] * (index < last):
            n = bisect_left(signals, index) - arrives
            near = n < len(signals) and abs(route.spots[signals[n]].at_m - spot.at_m) <= SMART_REACH_M
            yield {
                "stanox": stanox(tiploc),
                "platform": PLACES[tiploc].platforms[spot.track],
                "arrives": arrives,
                "down": route.down,
                "public": stops and is_public(journey.train),
                "terminates": index == last,
                "planned_s": zero + half_minutes((booked.arrive_s if arrives else booked.leave_s)[index]),
                "actual_s": zero + int((journey.arrive_s if arrives else journey.leave_s)[index]),
                "passage": passage + n if near else None,
            }


def tabulate(days: dict[date, list[Journey]], booked: dict[Train, Journey], eventful_day: date) -> Running:
    runs: list[dict[str, object]] = []
    passages: list[tuple[int, ...]] = []
    timings: list[dict[str, object]] = []
    for day, journeys in days.items():
        zero = midnight_s(day)
        for journey in journeys:
            run, route, plan = len(runs), journey.route, booked[journey.train]
            runs.append(run_row(journey, plan, day, day == eventful_day) | {"run": run})
            if journey.leave_s:
                timings += [row | {"run": run} for row in timing_rows(journey, plan, zero, len(passages))]
                berths = [*route.signals.values(), route.last_berth]
                for n, index in enumerate(route.signals):
                    passages.append(
                        (len(passages), run, *berths[n : n + 2], zero + int(journey.leave_s[index]))
                    )
    return Running(
        with_trust_ids(pl.DataFrame(runs, infer_schema_length=None)),
        pl.DataFrame(passages, ["passage", "run", "signal", "next_signal", "time_s"], orient="row"),
        pl.DataFrame(timings),
    )
