"""Simulate one blockage under each recovery plan."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

import numpy as np

from railuse.errors import RailuseError
from railuse.settings.whatif import WhatifSettings
from railuse.studies.driving.position_error import parse_error
from railuse.studies.simulation.question import Question
from railuse.studies.simulation.railway.day import Day
from railuse.studies.simulation.railway.events import Events
from railuse.studies.simulation.railway.model import Model, build_model
from railuse.studies.simulation.railway.observed import Observed
from railuse.studies.simulation.railway.obstruction import Obstruction, obstruct
from railuse.studies.simulation.railway.places import Site
from railuse.studies.simulation.recovery.cancellations import cancellation_cuts, named_trains, search
from railuse.studies.simulation.recovery.ordering import BUDGET_EVENTS, Ordering, best_order
from railuse.studies.simulation.recovery.position_error import Trials, try_errors
from railuse.studies.simulation.running.simulation import Outcome, Simulation

FOLLOW_UP_EVENTS = BUDGET_EVENTS // 5  # the other plans' orders start from that of `no_action`


@dataclass(frozen=True)
class Study:
    question: Question
    settings: WhatifSettings
    model: Model
    site: Site
    obstruction: Obstruction
    plans: dict[str, Ordering]
    settled: bool  # no single change of cancellations improves on those found
    trials: Trials | None

    @property
    def day(self) -> Day:
        return self.model.day

    @property
    def events(self) -> Events:
        return self.model.events


def study_blockage(
    day: Day, site: Site, question: Question, observed: Observed, settings: WhatifSettings
) -> Study:
    error = parse_error(question.error) if question.error is not None else None
    if error and settings.keeps_order:
        raise RailuseError("Positions cannot change the planned order. Give --error with --order best.")
    seconds, best = question.seconds, settings.ordering == "best"
    obstruction = obstruct(day, site, question.blockage, question.direction, seconds)
    model = build_model(day, obstruction, seconds, observed, settings)
    usual, hurried = model.simulation, model.simulation.hurried(model.workings.halved(settings))
    uncut, cuts = usual.uncut, cancellation_cuts(day, model.events)
    named = named_trains(day, question.cancel, cuts < uncut)
    with ThreadPoolExecutor() as pool:
        first_come, halved = pool.map(Simulation.run, (usual, hurried))

    base = best_order(usual, first_come) if best else Ordering(first_come)
    rulings, penalty_s = list(base.savings), 60 * settings.penalty_minutes

    def ordered(simulation: Simulation, outcome: Outcome) -> Ordering:
        return best_order(simulation, outcome, rulings, FOLLOW_UP_EVENTS) if best else Ordering(outcome)

    def cancelling(trains: list[int]) -> Ordering:
        return ordered(usual, usual.run(np.where(np.isin(np.arange(day.trains), trains), cuts, uncut)))

    def cost_s(plan: Ordering) -> float:
        return plan.outcome.lost.sum() + penalty_s * np.count_nonzero(plan.outcome.cut != uncut)

    plans, settled, trials = {"no_action": base, "short_turnrounds": ordered(hurried, halved)}, True, None
    if named:
        plans["named_cancellations"] = cancelling(named)
    if question.search:
        trains, settled = search(usual, base.outcome, cuts, rulings, penalty_s)
        # The search simulates only part of the day, so a full run has the last word.
        plans["searched_cancellations"] = min(base, cancelling(trains), key=cost_s) if trains else base
    if best:
        plans["first_come"] = Ordering(first_come)
    if error:
        hint = rulings if best else None
        trials = try_errors(usual, model.events, base.outcome, hint, error, question.trials, question.seed)
    return Study(question, settings, model, site, obstruction, plans, settled, trials)
