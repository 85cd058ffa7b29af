"""Choose who goes first, so that trains are least late at their destinations.

A quick search reverses one wait at a time. An exact one, by branch and bound, then improves on that or proves
it best. Both stop after simulating a set number of events: with a clock, answers would vary.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from railuse.studies.simulation.recovery.window import window_round
from railuse.studies.simulation.running.deadlocks import Ruling
from railuse.studies.simulation.running.plan import BYPASS
from railuse.studies.simulation.running.simulation import RUN_WORK, Outcome, Simulation

BUDGET_EVENTS = 20_000_000
EXACT_SHARE = 0.25  # of the budget, at most
SAME_MEETING_S = 600  # waits of one train on another within this time are tried once


@dataclass(frozen=True)
class Ordering:
    outcome: Outcome
    # The changes to first come, first served, and the seconds lost without each.
    savings: dict[Ruling, int] = field(default_factory=dict)
    proved: bool = False  # that no order does better


class Search:
    """Only a train that is ready at `since` or later can be held, and waits after `until` are let be."""

    def __init__(
        self, simulation: Simulation, cut: np.ndarray, budget: int, since: int = 0, until: float = np.inf
    ) -> None:
        self.simulation, self.cut, self.budget, self.since, self.until = simulation, cut, budget, since, until
        self.rulings: list[Ruling] = []
        self.best = simulation.run(cut)

    def attempt(self, rulings: Sequence[Ruling], or_equal: bool = False) -> int:
        """Keep the rulings if they are better. Gives the seconds by which they are worse."""
        outcome = self.simulation.run(self.cut, rulings)
        self.budget -= outcome.work
        worse = outcome.destination_s - self.best.destination_s
        if worse < or_equal:
            self.best, self.rulings = outcome, list(rulings)
        return worse

    def reverse_waits(self) -> None:
        """Take the waits in order of time, and again for as long as any reversal helps."""
        tried: set[tuple[int, int, int]] = set()
        improved = False
        while self.budget > 0:
            best, moves = self.best, self.best.moves
            for holder, waiter in best.waits():
                meeting = moves.train(holder), moves.train(waiter), moves.asked(waiter) // SAME_MEETING_S
                if meeting in tried or not self.since <= best.actual[moves.claims.take[waiter]] <= self.until:
                    continue
                tried.add(meeting)
                ruling = moves.reversals(holder, waiter)[-1]
                if ruling[::-1] in self.rulings:
                    self.attempt([each for each in self.rulings if each != ruling[::-1]])
                elif best.actual[moves.claims.take[ruling[1]]] >= self.since:
                    self.attempt([*self.rulings, ruling])
                if self.best is not best or self.budget <= 0:
                    improved = True
                    break
            else:
                if not improved:
                    return
                tried, improved = set(), False

    def branch_and_bound(self, fixed: Sequence[Ruling] = ()) -> bool:
        """Let trains run through one another, and settle their first clash each way in turn.

        A ruling never makes a train earlier, so a branch is dropped once it is no better than the best order
        known. Gives whether every branch was finished.
        """
        branches = [list(fixed)]
        while branches and self.budget > 0:
            rulings = branches.pop()
            outcome, clash = self.simulation.bound(self.cut, rulings)
            self.budget -= outcome.work if outcome else RUN_WORK + len(self.simulation.course.time) // 2
            if outcome is None or outcome.destination_s >= self.best.destination_s:
                continue
            if clash is None:
                self.attempt(rulings)
                continue
            if outcome.actual[self.simulation.claims.take[clash[0]]] >= self.since:
                branches.append([*rulings, clash[::-1]])
            branches.append([*rulings, clash])
        # A train that waits may miss the slow line round a blockage, so there the bound does not hold.
        return not branches and not (self.simulation.claims.way == BYPASS).any()

    def prune(self) -> dict[Ruling, int]:
        """Drop the rulings that make no difference, and give what each of the others saves."""
        savings: dict[Ruling, int] = {}
        while unweighed := [each for each in self.rulings if each not in savings]:
            worse = self.attempt([each for each in self.rulings if each != unweighed[-1]], or_equal=True)
            if worse > 0:
                savings[unweighed[-1]] = worse
        return savings


def best_order(
    simulation: Simulation, first_come: Outcome, hint: Sequence[Ruling] = (), budget: int = BUDGET_EVENTS
) -> Ordering:
    """Never worse than `first_come`. The search starts from the rulings in `hint`, if they help."""
    if not first_come.destination_s:
        return Ordering(first_come, {}, True)
    window = window_round(simulation, first_come)
    exact_budget = int(budget * EXACT_SHARE)
    search = Search(
        window.simulation, window.cut(first_come.cut), budget - exact_budget, simulation.terms.start
    )
    if hint:
        search.attempt(window.rulings(hint))
    search.reverse_waits()
    search.budget = exact_budget
    finished = search.branch_and_bound()
    savings = search.prune()

    # Trains outside the window may suffer, so the whole railway has the last word. Later rulings go first.
    rulings = window.outside(search.rulings)
    saved = dict(zip(window.outside(list(savings)), savings.values(), strict=True))
    chosen, outcome = [], first_come
    for count in sorted({len(rulings) * quarters // 4 for quarters in range(1, 5)} - {0}, reverse=True):
        trial = simulation.run(first_come.cut, rulings[:count])
        if trial.destination_s < outcome.destination_s:
            chosen, outcome = rulings[:count], trial
        if trial.destination_s <= search.best.destination_s:
            break
    # Leaving trains out can only help the rest, so the window's least delay is a bound for the railway.
    proved = finished and outcome.destination_s <= search.best.destination_s
    return Ordering(outcome, {each: saved[each] for each in chosen if each in outcome.rulings}, proved)
