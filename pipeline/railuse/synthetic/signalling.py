"""Run trains block by block, first come first served. A train enters a block only once all of it is clear."""

import heapq
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from math import inf

from railuse.synthetic.permanent_way import Spot
from railuse.synthetic.routes import Route
from railuse.synthetic.services import Train

LOOK_AGAIN_S = 5
RESTART_S = 15  # lost in getting away from a red signal
BERTHED_S = 180  # a train with no working before or after it is in its platform for this long
TURNROUND_S = 240
COUPLING_S = 150
GIVE_UP_S = 36 * 3600


@dataclass(eq=False)
class Journey:
    """A train on one day. Lists run along the route's spots, and times are seconds from midnight."""

    train: Train
    route: Route
    running_s: list[float]
    dwell_s: dict[int, float]
    not_before_s: dict[int, float]
    arrive_s: list[float] = field(default_factory=list)
    leave_s: list[float] = field(default_factory=list)
    shown_s: float = 0  # when its description was put in its first berth
    forms_another: bool = False
    waits: list["Wait"] = field(default_factory=list)


@dataclass(frozen=True)
class Wait:
    index: int
    cause: str
    other: Journey
    seconds: float


class Railway:
    def __init__(self, journeys: list[Journey], clearing_s: float) -> None:
        """`clearing_s` is the time from a train's leaving a spot until another may reserve it."""
        self.journeys = journeys
        self.clearing_s = clearing_s
        self.by_uid = {journey.train.uid: journey for journey in journeys}
        self.successors = {j.train.formed_by or j.train.divides_from: j for j in journeys}
        self.portions = {j.train.joins: j for j in journeys}
        self.held_until: dict[Spot, dict[Journey, float]] = defaultdict(dict)

    def run(self) -> None:
        """Each journey yields the time at which it next needs to look at the others."""
        drivers = [self.drive(journey) for journey in self.journeys]
        queue = [(0.0, n) for n in range(len(drivers))]
        while queue:
            now, n = heapq.heappop(queue)
            if now > GIVE_UP_S:
                raise RuntimeError(f"{self.journeys[n].train.uid} can never move")
            if (then := next(drivers[n], None)) is not None:
                heapq.heappush(queue, (then, n))

    def blocker(self, journey: Journey, spots: list[Spot], now: float) -> Journey | None:
        train = journey.train
        partner = self.by_uid.get(train.joins or "") or self.portions.get(train.uid)
        for spot in spots:
            holders = self.held_until[spot]
            for other, until in list(holders.items()):
                if until <= now:
                    del holders[other]
                elif other is not journey:
                    portion = journey if train.joins else other
                    if other is not partner or spot != portion.route.spots[-1]:
                        return other
        return None

    def reserve(self, journey: Journey, index: int, spots: list[Spot], now: float) -> Iterator[float]:
        yield now
        asked, first = now, self.blocker(journey, spots, now)
        while self.blocker(journey, spots, now):
            now += LOOK_AGAIN_S
            yield now
        if first:
            journey.waits.append(Wait(index, "conflict", first, now - asked))
        for spot in spots:
            self.held_until[spot][journey] = inf

    def start(self, journey: Journey) -> Iterator[float]:
        """Wait for the stock and the platform. The last time yielded is when the train is ready."""
        train, due = journey.train, journey.not_before_s[0]
        now = due - BERTHED_S
        if inward := self.by_uid.get(train.formed_by or ""):
            while len(inward.arrive_s) < len(inward.route.spots):
                yield (now := now + LOOK_AGAIN_S)
            journey.shown_s = inward.arrive_s[-1] + 60
            ready = inward.arrive_s[-1] + TURNROUND_S
            if ready > due:
                journey.waits.append(Wait(0, "turnround", inward, ready - due))
        elif main := self.by_uid.get(train.divides_from or ""):
            index = main.route.spots.index(journey.route.spots[0])
            while len(main.leave_s) <= index + 1:
                yield (now := now + LOOK_AGAIN_S)
            journey.shown_s = main.leave_s[index + 1] + 15
            ready = journey.shown_s + 60
        else:
            for now in self.reserve(journey, 0, journey.route.spots[:1], due - BERTHED_S):
                yield now
            journey.waits.clear()  # it came from sidings that are not modelled, so nobody saw it wait
            journey.shown_s, ready = now, now + 60
        yield max(ready, due)

    def drive(self, journey: Journey) -> Iterator[float]:
        route, uid = journey.route, journey.train.uid
        successor, portion = self.successors.get(uid), self.portions.get(uid)
        for now in self.start(journey):
            yield now
        for index, spot in enumerate(route.spots):
            journey.arrive_s.append(now)
            if successor and spot == successor.route.spots[0]:
                self.held_until[spot][successor] = inf
            if index == len(route.spots) - 1:
                break
            now += journey.dwell_s.get(index, 0)
            if portion and spot == portion.route.spots[-1]:
                while len(portion.arrive_s) < len(portion.route.spots):
                    yield (now := now + LOOK_AGAIN_S)
                now = max(now, max(journey.arrive_s[-1], portion.arrive_s[-1]) + COUPLING_S)
            ready = now = max(now, journey.not_before_s.get(index, 0))
            if index in route.blocks:
                for now in self.reserve(journey, index, route.blocks[index], ready):
                    yield now
            journey.leave_s.append(now)
            self.held_until[spot][journey] = now + self.clearing_s
            now += journey.running_s[index] + (RESTART_S if now > ready and index not in route.stops else 0)
        journey.leave_s.append(now)
        journey.forms_another = bool(journey.train.joins or (successor and successor.train.formed_by))
        self.held_until[spot][journey] = now + BERTHED_S
