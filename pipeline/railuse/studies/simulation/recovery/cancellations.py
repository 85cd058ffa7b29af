"""Cancel trains: those that the user names, or those that a search finds worth it."""

from collections.abc import Sequence

import numpy as np

from railuse.errors import RailuseError
from railuse.studies.simulation.railway.day import Day
from railuse.studies.simulation.railway.events import Events
from railuse.studies.simulation.recovery.window import window_round
from railuse.studies.simulation.running.deadlocks import Ruling
from railuse.studies.simulation.running.plan import BYPASS, NONE
from railuse.studies.simulation.running.simulation import Outcome, Simulation

# The search stops after simulating this many events. A clock would make its answer depend on the machine.
BUDGET_EVENTS = 25_000_000


def cancellation_cuts(day: Day, events: Events) -> np.ndarray:
    """By train, the first event that it would not run if cancelled as the blockage starts.

    A train already on its way ends at the stop where it stands, or else at its next.
    """
    calls, starts = day.calls, events.starts
    cut = starts[1:].copy()
    goes_on = np.append(np.diff(calls["train"]) == 0, False)[: len(calls["train"])]
    can_end = calls["stops"] & goes_on & (calls["departure"] >= 0)
    np.minimum.at(cut, calls["train"][can_end], events.arrival[can_end] + 1)
    return np.where(events.time[starts[:-1]] >= 0, starts[:-1], cut)


def named_trains(day: Day, names: Sequence[str], can_cancel: np.ndarray) -> list[int]:
    select = """
        SELECT train, train_id, strftime(timezone('Europe/London', planned_departure), '%H:%M'), origin_tiploc
        FROM simulated_trains WHERE upper($name) IN (upper(train_id), upper(train_uid), upper(headcode))
        ORDER BY planned_departure, train"""
    trains = []
    for name in names:
        found = day.work.rows(select, name=name.strip())
        if not found:
            raise RailuseError(
                f"Cannot cancel {name!r}: no train with that headcode, UID or id is still to finish its run "
                "when the blockage starts."
            )
        if len(found) > 1:
            choices = ", ".join(
                f"{train_id} ({leaves} from {origin})" for _, train_id, leaves, origin in found[:12]
            )
            raise RailuseError(
                f"Cannot cancel {name!r}: it could be {len(found)} trains. Give one of: {choices}."
            )
        if not can_cancel[found[0][0]]:
            raise RailuseError(f"Cannot cancel {name!r}: it has left its last stop when the blockage starts.")
        trains.append(found[0][0])
    return trains


class Trials:
    """The cost of sets of cancellations, on the railway round the trouble."""

    def __init__(
        self, simulation: Simulation, cuts: np.ndarray, rulings: Sequence[Ruling], penalty_s: float
    ) -> None:
        self.simulation, self.cuts, self.rulings, self.penalty_s = simulation, cuts, rulings, penalty_s
        self.budget = BUDGET_EVENTS

    def run(self, trains: list[int]) -> Outcome:
        cut = self.simulation.uncut.copy()
        cut[trains] = self.cuts[trains]
        outcome = self.simulation.run(cut, self.rulings)
        self.budget -= outcome.work
        return outcome

    def cost(self, trains: list[int]) -> float:
        return self.run(trains).lost.sum() + self.penalty_s * len(trains)

    def suspects(self, trains: list[int]) -> list[int]:
        """With `trains` cancelled, the other late trains, by the time that they lose and make others lose."""
        outcome, train = self.run(trains), self.simulation.course.train
        lost = np.flatnonzero(outcome.lost)
        waits = lost[outcome.waited_for[lost] != NONE]
        blamed = np.append(train[lost], train[outcome.waited_for[waits]])
        blame = np.bincount(blamed, np.append(outcome.lost[lost], outcome.reactionary[waits]), len(self.cuts))
        blame[self.cuts == self.simulation.uncut] = blame[trains] = 0
        return np.argsort(-blame, kind="stable")[: np.count_nonzero(blame)].tolist()

    def due_through(self) -> list[int]:
        """The trains that could be kept from the blockage, in the order that they are due there."""
        course, claims, terms = self.simulation.course, self.simulation.claims, self.simulation.terms
        entry = np.append(np.flatnonzero(course.held), claims.take[claims.way == BYPASS])
        entry = entry[np.argsort(course.time[entry], kind="stable")]
        train, time = course.train[entry], course.time[entry]
        due = (time >= terms.start) & (time < terms.end) & (self.cuts[train] <= entry)
        return list(dict.fromkeys(train[due].tolist()))


def search(
    simulation: Simulation, base: Outcome, cuts: np.ndarray, rulings: Sequence[Ruling], penalty_s: float
) -> tuple[list[int], bool]:
    """The cancellations that cost least of those tried, and whether no single change improves on them."""
    if not base.delay.any():
        return [], True
    window = window_round(simulation, base)
    trials = Trials(window.simulation, window.cut(cuts), window.rulings(rulings), penalty_s)
    # Taking one train from a queue only lets the next take its place, so start from whole queues.
    due = trials.due_through()
    openings = [due[: len(due) * eighths // 8] for eighths in range(9)] + [due[::2], due[1::2]]
    best, chosen = min((trials.cost(opening), opening) for opening in openings)

    improved = True
    while improved and trials.budget > 0:
        improved = False
        suspects = trials.suspects(chosen)
        # Each pass tries reinstating every cancelled train, and cancelling every late one.
        for train in dict.fromkeys([*chosen[::-1], *(each for each in due if each in suspects), *suspects]):
            if trials.budget <= 0:
                break
            changed = [each for each in chosen if each != train] if train in chosen else [*chosen, train]
            if (cost := trials.cost(changed)) < best:
                best, chosen, improved = cost, changed, True
    return window.trains[sorted(chosen)].tolist(), trials.budget > 0
