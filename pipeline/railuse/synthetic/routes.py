"""A demo train's route: the spots that it passes, the time between them, and what it must reserve."""

from dataclasses import dataclass
from functools import cache
from itertools import pairwise

import numpy as np

from railuse.synthetic.layout import DOWN, LINES, PLACES, TRACKS, UP
from railuse.synthetic.permanent_way import Signal, Spot, find_way, signals

MPH = 0.44704
BRAKING = 0.5  # m/s²
PLATFORM_M = 200  # a train that stops this near a signal waits for it in the platform


@dataclass(frozen=True)
class Stock:
    operator: str
    toc_id: str
    status: str
    category: str
    power: str
    speed_mph: int
    acceleration: float  # m/s²


@dataclass(frozen=True)
class Pattern:
    stock: Stock
    origin: tuple[str, str]  # TIPLOC and track
    destination: tuple[str, str]
    stops: tuple[str, ...] = ()
    prefer: tuple[str, ...] = ()  # tracks

    def back(self) -> "Pattern":
        return Pattern(self.stock, self.destination, self.origin, self.stops, self.prefer)


@dataclass(frozen=True)
class Route:
    """The keys of each dict, and the members of `stops`, are indexes into `spots`."""

    spots: list[Spot]
    down: bool
    running_s: np.ndarray  # the least time from each spot to the next
    calls: dict[int, str]
    stops: set[int]
    signals: dict[int, int]
    last_berth: int  # the signal of the platform where the train ends
    blocks: dict[int, list[Spot]]  # what must be clear before the train leaves a spot

    def index_of(self, tiploc: str) -> int:
        return next(index for index, call in self.calls.items() if call == tiploc)


def running_times(spots: list[Spot], stops: set[int], stock: Stock) -> np.ndarray:
    run_m = np.abs([spot.at_m - spots[0].at_m for spot in spots])
    middles = np.arange(5, run_m[-1], 10)
    limits = np.array([min(stock.speed_mph, LINES[TRACKS[spot.track].elr].speed_mph) for spot in spots])
    stop_m = run_m[sorted(stops)]
    ahead = np.searchsorted(stop_m, middles)
    speed = np.minimum.reduce(
        [
            limits[np.searchsorted(run_m, middles)] * MPH,
            np.sqrt(2 * stock.acceleration * (middles - stop_m[ahead - 1])),
            np.sqrt(2 * BRAKING * (stop_m[ahead] - middles)),
        ]
    )
    return np.diff(np.concatenate([[0], np.cumsum(10 / speed)])[run_m // 10])


@cache
def route_of(pattern: Pattern) -> Route:
    origin, end = (
        Spot(track, PLACES[tiploc].at_m) for tiploc, track in (pattern.origin, pattern.destination)
    )
    way = DOWN if end.at_m > origin.at_m else UP
    spots = find_way(origin, end, pattern.prefer)
    last = len(spots) - 1
    timed = {
        Spot(track, place.at_m): tiploc
        for tiploc, place in PLACES.items()
        for track in place.platforms
        if place.major or tiploc in pattern.stops
    }
    calls = {n: timed[spot] for n, spot in enumerate(spots) if spot in timed}
    stops = {0, last} | {n for n, tiploc in calls.items() if tiploc in pattern.stops}
    facing = {n: signals()[Signal(spot, way)] for n, spot in enumerate(spots) if (spot, way) in signals()}
    blocks = {}
    for here, ahead in pairwise([*facing, last]):
        in_platform = here - 1 in stops and abs(spots[here].at_m - spots[here - 1].at_m) < PLATFORM_M
        start = here - 1 if in_platform else here
        blocks[start] = spots[start + 1 : ahead + 1]
    on_last_track = [signal for signal in signals() if signal.spot.track == end.track]
    nearest = min(on_last_track, key=lambda signal: abs(signal.spot.at_m - end.at_m))
    running_s = running_times(spots, stops, pattern.stock)
    return Route(spots, way == DOWN, running_s, calls, stops, facing, signals()[nearest], blocks)
