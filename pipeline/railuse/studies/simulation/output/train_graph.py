"""The lines of a train graph along the route through the blockage."""

from dataclasses import dataclass

import numpy as np

from railuse.arrays import firsts
from railuse.studies.simulation.running.simulation import Outcome
from railuse.studies.simulation.study import Study

REACH_M = 15_000.0  # each side of the blockage
BEFORE_S = 1200
AFTER_S = 7200
DETOUR = 1.5  # a run between two of the route's timing points that is this much longer has left the route


@dataclass(frozen=True)
class Route:
    calls: np.ndarray  # of the train that defines it
    position_m: np.ndarray  # by location: metres from the blockage, or NaN if it is off the route
    blocked_m: tuple[float, float]


def choose_route(study: Study) -> Route | None:
    """The path of the train through the blockage that has most timing points near it."""
    calls, obstruction = study.day.calls, study.obstruction
    first = firsts(calls["train"], study.day.trains)
    middle = (obstruction.from_m + obstruction.to_m) / 2
    near = []
    for train, spot in zip(obstruction.train, middle, strict=True):
        distance = calls["distance"][first[train] : first[train + 1]]
        behind = distance[distance <= spot].max(initial=0)
        ahead = distance[distance >= spot].min(initial=np.inf)
        within = (distance >= max(min(spot - REACH_M, behind), 0)) & (distance <= max(spot + REACH_M, ahead))
        near.append(first[train] + np.flatnonzero(within))
    if not near:
        return None
    best = int(np.argmax([len(np.unique(calls["location"][each])) for each in near]))
    chosen = near[best][np.sort(np.unique(calls["location"][near[best]], return_index=True)[1])]
    position = np.full(calls["location"].max() + 1, np.nan)
    position[calls["location"][chosen]] = calls["distance"][chosen] - middle[best]
    half = float(obstruction.to_m[best] - middle[best])
    return Route(chosen, position, (-half, half))


def shown_times(study: Study) -> tuple[int, int]:
    return -BEFORE_S, study.question.seconds + AFTER_S


def stretches(study: Study, route: Route) -> list[tuple[int, np.ndarray, np.ndarray]]:
    """Each unbroken run along the route near the time of the blockage: train, events and positions."""
    calls, events = study.day.calls, study.events
    position = route.position_m[calls["location"]]
    first, last = shown_times(study)
    timely = (calls["departure"] > first - 1800) & (calls["arrival"] < last + 1800)
    on = np.flatnonzero(~np.isnan(position) & (calls["distance"] >= 0) & timely)
    strays = np.diff(calls["distance"][on]) > DETOUR * np.abs(np.diff(position[on])) + 500
    found = []
    for run in np.split(on, np.flatnonzero((np.diff(calls["train"][on]) != 0) | strays) + 1):
        if len(run) > 1:
            span = np.arange(events.arrival[run[0]], events.departure[run[-1]] + 1)
            at = np.interp(events.distance[span], calls["distance"][run], position[run])
            found.append((int(calls["train"][run[0]]), span, at))
    return found


def line(study: Study, outcome: Outcome, train: int, span: np.ndarray, at: np.ndarray) -> np.ndarray:
    """Times and positions. A wait is drawn as a stand where it ends."""
    runs = span < outcome.cut[train]
    span, at = span[runs], at[runs]
    time = study.events.time[span] + outcome.delay[span]
    stands = outcome.reactionary[span] + outcome.primary[span]
    if study.obstruction.bypass:
        stands = np.where(np.isin(span, study.events.entry), stands, outcome.reactionary[span])
    stands = np.where(study.events.distance[span] > 0, stands, 0)  # a late start is not yet on the line
    points = np.array([np.column_stack([time - stands, time]).ravel(), np.repeat(at, 2)])
    return points[:, np.column_stack([stands > 0, np.ones(len(span), bool)]).ravel()]
