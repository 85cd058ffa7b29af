"""Estimate from the timetable the speed of track that no source gives one for."""

from functools import lru_cache

import numpy as np

from railuse.arrays import Columns
from railuse.engine.work import Work
from railuse.stages.speeds.journeys import Journey, by_train, joined, journeys
from railuse.stages.speeds.stock import MPH, SPEED_STEP_MS, SPEEDS_MS, Stock

LADDER_MPH = np.arange(15, 190, 5)
RUNNING_SHARE = 0.95  # of a planned time; the rest is taken to be margin


@lru_cache(maxsize=1024)
def starting_loss_s(stock: Stock) -> np.ndarray:
    """How much later a train is for starting from rest, at each speed of the ladder."""
    a, b, c = stock.davis
    spare_n = np.maximum(stock.effort_n - a - (b + c * SPEEDS_MS) * SPEEDS_MS, 1.0)
    seconds = SPEED_STEP_MS * stock.mass_kg * stock.rotary_factor / spare_n
    time, distance = (
        np.interp(LADDER_MPH * MPH, SPEEDS_MS, np.cumsum(each)) for each in (seconds, seconds * SPEEDS_MS)
    )
    return time - distance / (LADDER_MPH * MPH)


def needed_speeds(journey: Journey, running_s: np.ndarray) -> np.ndarray:
    """For each leg, the lowest speed of the ladder that keeps time, or comes as near as the stock can."""
    stock, edges = journey.stock, journey.route.edges_m
    speeds = np.minimum(LADDER_MPH * MPH, stock.top_speed_ms)
    pace = np.diff(edges) / np.minimum(journey.route.limit_ms, speeds[:, None])
    elapsed = np.pad(pace.cumsum(axis=1), ((0, 0), (1, 0)))
    stretch = journey.route.stretch_at(journey.call_m)
    share = (journey.call_m - edges[stretch]) / np.diff(edges)[stretch]
    seconds = np.diff(elapsed[:, stretch] + share * pace[:, stretch], axis=1)
    seconds += np.outer(starting_loss_s(stock), journey.stops[:-1])
    seconds += np.outer(speeds / (2 * stock.braking_ms2), journey.stops[1:])
    return LADDER_MPH[(seconds <= np.fmax(RUNNING_SHARE * running_s, seconds.min(axis=0) + 1)).argmax(axis=0)]


def link_needs(journey: Journey, legs: Columns) -> Columns:
    """A stretch with no speed needs the most that any leg over it does."""
    edges = journey.route.edges_m
    running_s = legs["running_s"][np.searchsorted(legs["seq"], journey.seq[:-1])]
    needed = np.where(~journey.broken & (running_s > 0), needed_speeds(journey, running_s), 0)
    cuts = np.union1d(edges, journey.call_m)[:-1]
    speed = np.maximum.reduceat(
        needed[np.searchsorted(journey.call_m, cuts, "right") - 1], np.searchsorted(cuts, edges[:-1])
    )
    wanted = (journey.source == "none") & (speed > 0)
    return {
        "link_id": journey.link_id[wanted],
        "speed_mph": speed[wanted],
        "train_m": legs["trains"][0] * np.diff(edges)[wanted].round(),
    }


def build(work: Work) -> None:
    work.bind(speed_estimates=joined([]))
    legs = by_train(work, "FROM quickest_legs")
    needs = [link_needs(each, legs[each.train_id]) for each in journeys(work, work.settings.driving)]
    work.bind(link_needs=joined(needs))
