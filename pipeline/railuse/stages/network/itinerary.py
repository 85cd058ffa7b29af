"""A journey as the places that it passes, and how far the search should trust each of them."""

from dataclasses import dataclass, fields

import numpy as np

from railuse.arrays import after, before, last_marked, next_marked, pick
from railuse.stages.limits import ROUNDING_S
from railuse.stages.network.atlas import Atlas
from railuse.stages.network.search import Waypoints

BRISK_M_S = 30.0
TOP_COST_S = 80.0  # the cost of a second at the highest line speed, with room for slow lines and crossovers
PLATFORM_M = 400.0
CHANGE_ENDS_S = 120  # the shortest stop in which a driver changes ends


@dataclass(frozen=True)
class Itinerary:
    """One row for each place of each journey, in running order. Times are epoch seconds, NaN if unknown."""

    journey: np.ndarray  # numbered from 0
    place: np.ndarray
    call_seq: np.ndarray  # 0 for a signal
    arrival: np.ndarray
    departure: np.ndarray
    firm: np.ndarray  # the times are facts, and others give way to them
    stops: np.ndarray
    reverses: np.ndarray
    line: np.ndarray  # booked on the approach: 1 fast, 2 slow, minus its number, or 0
    platform: np.ndarray  # its booked number, or 0
    resumes: np.ndarray  # the train starts again here, after a stretch that was cancelled
    passed: np.ndarray  # false for a signal that the train only approached
    reported: np.ndarray  # a step was reported from the signal before

    @classmethod
    def of(cls, columns: dict[str, np.ndarray]) -> "Itinerary":
        return cls(*(columns[column.name] for column in fields(cls)))

    def __getitem__(self, rows: np.ndarray | slice) -> "Itinerary":
        return Itinerary(*(getattr(self, column.name)[rows] for column in fields(self)))


def guides(atlas: Atlas, points: Itinerary) -> np.ndarray:
    """Which points steer the search.

    Between two signals with a stored route a timing point has no say, unless the train turns back there.
    """
    signal = ~np.isnan(atlas.confidence[points.place])
    behind, ahead = last_marked(signal, points.journey), next_marked(signal, points.journey)
    routed = atlas.route_between(points.place[behind], points.place[ahead]) >= 0
    steers = signal | (behind < 0) | (ahead < 0) | ~routed | points.resumes | turns_back(atlas, points)
    return steers & ~short_of_last_signal(atlas, points, signal)


def turns_back(atlas: Atlas, points: Itinerary) -> np.ndarray:
    """The timing points where the schedule says so, or where a stop lies off the end of the train's way."""
    calls = np.flatnonzero(points.call_seq > 0)
    place, journey = points.place[calls], points.journey[calls]
    here = atlas.places.x[place] + 1j * atlas.places.y[place]
    doubles_back = ((here - before(here, journey)) * np.conj(after(here, journey) - here)).real < 0
    turns = points.reverses.copy()
    turns[calls] |= doubles_back & (points.departure[calls] - points.arrival[calls] >= CHANGE_ENDS_S)
    return turns


def short_of_last_signal(atlas: Atlas, points: Itinerary, signal: np.ndarray) -> np.ndarray:
    """A terminus whose last berth has its signal at the far end. The berth says which platform; it cannot."""
    here = atlas.places.x[points.place] + 1j * atlas.places.y[points.place]
    last_signal = before(np.where(signal & ~points.passed, here, np.nan), points.journey)
    approach = before(before(here, points.journey), points.journey)
    is_end = after(points.journey, points.journey, -1) < 0
    beyond = abs(last_signal - approach) > abs(here - approach)
    return is_end & ~signal & beyond & (abs(last_signal - here) < PLATFORM_M)


def weigh(atlas: Atlas, points: Itinerary) -> Waypoints:
    """Price the ways in which the search may disagree with each point."""
    journey, place = points.journey, points.place
    confidence = atlas.confidence[place]
    signal = ~np.isnan(confidence)
    position = atlas.places.x[place] + 1j * atlas.places.y[place]
    behind, ahead = before(position, journey), after(position, journey)
    leg_m, onward_m = np.nan_to_num(abs(position - behind)), np.nan_to_num(abs(ahead - position))
    detour_m = leg_m + onward_m - np.nan_to_num(abs(ahead - behind))
    leg_s = np.maximum(points.arrival - before(points.departure, journey), 0) + ROUNDING_S
    onward_s = after(leg_s, journey)

    # Skipping a true point must cost more than the short cut saves. The saving is limited both by the
    # shape of the route and by the time allowed, and a wrong point fails on the second.
    saving = np.fmin(1.5 * detour_m + 0.3 * (leg_m + onward_m), BRISK_M_S * (leg_s + onward_s))
    end_saving = np.fmin(3 * np.maximum(leg_m, onward_m), TOP_COST_S * np.fmax(leg_s, onward_s))
    follows_signal = before(signal, journey, False)
    beside_signal = follows_signal | after(signal, journey, False)
    # A timing point is ordered among signals only by time, so it gives way to them.
    trust = np.select([signal, beside_signal, points.stops], [500 + 1500 * confidence, 300.0, 3000.0], 1500.0)

    dwell_s = np.nan_to_num(points.departure - points.arrival)
    among_signals = follows_signal & after(signal, journey, False)
    reverse_cost = np.select(
        [
            points.reverses,
            signal & among_signals,
            signal,
            points.stops & (dwell_s >= CHANGE_ENDS_S),
            points.stops,
        ],
        [0.0, 1500.0, 8000.0, 800.0, 5000.0],
        np.inf,
    )
    # A train that turns back near points may have to draw past them, beyond its timing point.
    turned = before(turns_back(atlas, points), journey, False)
    numbered = np.maximum.reduceat(atlas.places.platform, atlas.places.first[:-1]) > 0
    previous = before(place, journey, -1)
    return Waypoints(
        place=place,
        skip_cost=np.where(points.passed, trust + saving, 600.0),
        trim_cost=np.where(beside_signal, 800.0, 3000.0) + end_saving,
        reverse_cost=reverse_cost,
        reach=np.fmin(TOP_COST_S * leg_s + 5000, 4 * leg_m + 25_000),
        route=np.where(previous < 0, -1, atlas.route_between(previous, place)),
        may_shunt=(signal & (follows_signal | before(follows_signal, journey, False))) | turned,
        resumes=points.resumes,
        line=points.line.astype(np.int64),
        platform=np.where(numbered[place], points.platform, 0).astype(np.int64),
    )


def windows(journey: np.ndarray, distance_m: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """For each point, the distances of the nearest points either side that are on the path."""
    on_path = ~np.isnan(distance_m)
    behind, ahead = last_marked(on_path, journey), next_marked(on_path, journey)
    return pick(distance_m, behind, 0.0), pick(distance_m, ahead, np.inf)
