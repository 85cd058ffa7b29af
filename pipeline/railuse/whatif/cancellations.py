"""Cancel trains: those that the user names, or those that a search finds worth it."""

from collections.abc import Sequence

import numpy as np

from railuse.errors import RailuseError
from railuse.whatif.day import Day
from railuse.whatif.events import Events
from railuse.whatif.plan import NONE, train_starts
from railuse.whatif.simulate import Outcome, Simulation, compiled_sweep

# The search stops after simulating this many events. A clock would make its answer depend on the machine.
BUDGET_EVENTS = 800_000_000
CLEARED_PER_EVENT = 20  # each trial is also charged for clearing its arrays, and a fixed amount
TRIAL_EVENTS = 10_000


def cancellation_cuts(day: Day, events: Events) -> np.ndarray:
    """By train, the first event that it would not run if cancelled as the blockage starts.

    A train already on its way ends at the stop where it stands, or else at its next.
    """
    calls, starts = day.calls, train_starts(events.plan)
    cut = starts[1:].copy()
    goes_on = np.append(np.diff(calls["train"]) == 0, False)[: len(calls["train"])]
    can_end = calls["stops"] & goes_on & (calls["departure"] >= 0)
    np.minimum.at(cut, calls["train"][can_end], events.arrival[can_end] + 1)
    return np.where(events.plan.time[starts[:-1]] >= 0, starts[:-1], cut)


def named_trains(day: Day, names: Sequence[str], can_cancel: np.ndarray) -> list[int]:
    select = """
        SELECT train, train_id, strftime(timezone('Europe/London', planned_departure), '%H:%M'), origin_tiploc
        FROM day_trains WHERE upper($1) IN (upper(train_id), upper(train_uid), upper(headcode))
        ORDER BY planned_departure, train"""
    trains = []
    for name in names:
        found = day.db.execute(select, [name.strip()]).fetchall()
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
    """The cost of sets of cancellations, simulating only the trains that are late with none."""

    def __init__(self, simulation: Simulation, base: Outcome, cuts: np.ndarray, penalty_s: float) -> None:
        plan = simulation.plan
        self.simulation, self.cuts, self.penalty_s = simulation, cuts, penalty_s
        self.uncut, self.outcome = simulation.uncut(), simulation.blank()
        involved = np.zeros(len(cuts), bool)
        involved[plan.train[base.delay > 0]] = involved[plan.train[simulation.blockage.entry]] = True
        events = plan.order[plan.rank[simulation.blockage.entry].min(initial=len(plan.order)) :]
        # Once every train is back on time, and the line is clear, there is nothing more to simulate.
        last_s = max(simulation.blockage.end, plan.time[base.delay > 0].max(initial=0))
        self.events = events[involved[plan.train[events]] & (plan.time[events] <= last_s)]
        self.times = plan.time[self.events]
        self.budget = BUDGET_EVENTS

    def cut(self, trains: Sequence[int]) -> np.ndarray:
        cut = self.uncut.copy()
        cut[list(trains)] = self.cuts[list(trains)]
        return cut

    def cost(self, trains: Sequence[int]) -> float:
        for column in self.outcome[:3]:
            column.fill(0)
        plan, rules, blockage = self.simulation.plan, self.simulation.rules, self.simulation.blockage
        lost_s, until = compiled_sweep()(plan, rules, blockage, self.cut(trains), self.events, self.outcome)
        swept = self.events[: np.searchsorted(self.times, np.int32(until))]
        self.budget -= self.simulation.work(swept) + len(plan.train) // CLEARED_PER_EVENT + TRIAL_EVENTS
        return lost_s + self.penalty_s * len(trains)

    def suspects(self, trains: Sequence[int]) -> list[int]:
        """With `trains` cancelled, the other late trains, by the time that they lose and make others lose."""
        self.cost(trains)
        train, outcome = self.simulation.plan.train, self.outcome
        lost = self.events[(outcome.primary[self.events] + outcome.reactionary[self.events]) > 0]
        blame = np.bincount(train[lost], outcome.primary[lost] + outcome.reactionary[lost], len(self.cuts))
        waits = lost[outcome.waited_for[lost] != NONE]
        blame += np.bincount(train[outcome.waited_for[waits]], outcome.reactionary[waits], len(self.cuts))
        blame[self.cuts == self.uncut] = blame[list(trains)] = 0
        return np.argsort(-blame, kind="stable")[: np.count_nonzero(blame)].tolist()


def due_through(trials: Trials) -> list[int]:
    """The trains that could be kept from the blockage, in the order that they are due there."""
    plan, blockage = trials.simulation.plan, trials.simulation.blockage
    entry = blockage.entry[np.argsort(plan.rank[blockage.entry])]
    due = (plan.time[entry] >= blockage.start) & (plan.time[entry] < blockage.end)
    return list(dict.fromkeys(plan.train[entry[due & (trials.cuts[plan.train[entry]] <= entry)]].tolist()))


def search(
    simulation: Simulation, base: Outcome, cuts: np.ndarray, penalty_s: float
) -> tuple[list[int], bool]:
    """The cancellations that cost least of those tried, and whether no single change improves on them."""
    if not base.delay.any():
        return [], True
    trials = Trials(simulation, base, cuts, penalty_s)
    # Taking one train from a queue only lets the next take its place, so start from whole queues.
    due = due_through(trials)
    openings = [due[: len(due) * eighths // 8] for eighths in range(9)] + [due[::2], due[1::2]]
    best, chosen = min((trials.cost(opening), opening) for opening in openings)

    improved = True
    while improved:
        improved = False
        suspects = trials.suspects(chosen)
        # Each pass tries reinstating every cancelled train, and cancelling every late one.
        for train in dict.fromkeys([*chosen[::-1], *(each for each in due if each in suspects), *suspects]):
            if trials.budget <= 0:
                return sorted(chosen), False
            changed = [each for each in chosen if each != train] if train in chosen else [*chosen, train]
            if (cost := trials.cost(changed)) < best:
                best, chosen, improved = cost, changed, True
    return sorted(chosen), True
