"""The comparison of plans, as the terminal, the DAG's log and the page all show it."""

from dataclasses import dataclass, field
from datetime import datetime
from itertools import groupby
from typing import Any

import numpy as np

from railuse.clock import UK
from railuse.pages.page import Grid
from railuse.pages.words import aligned, counted
from railuse.studies.simulation.railway.model import METRES_PER_MILE
from railuse.studies.simulation.study import Study

PLAN_TITLES = {
    "no_action": "No action",
    "short_turnrounds": "Turnrounds halved",
    "named_cancellations": "Named cancellations",
    "searched_cancellations": "Searched cancellations",
    "first_come": "First come, first served",
}
ORDERS = {
    "planned": "Trains keep their planned order and booked turnrounds, which spreads delay far too widely.",
    "first_come": "Trains go first come, first served. --order best looks for a better order.",
    "best": "Each plan but the last has the best order found, for lateness at destinations.",
}
SHOWN_ADVICE = 12
DELAY_HEADINGS = ("Primary min", "Reactionary min")
HEADINGS = ("Plan", "Delayed", "Cancelled", *DELAY_HEADINGS, "Cost min", "End min", "Recovered")


@dataclass(frozen=True)
class Summary:
    title: str
    table: Grid
    notes: list[str]
    advice: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)  # about the lake

    def __str__(self) -> str:
        cells = [
            [f"{cell:,}" if isinstance(cell, int) else str(cell) for cell in row]
            for row in (self.table.headings, *self.table.rows)
        ]
        advice = [*self.advice[:SHOWN_ADVICE], ""] if self.advice else []
        if len(self.advice) > SHOWN_ADVICE:
            advice[-1] = f"The page has {len(self.advice) - SHOWN_ADVICE} more.\n"
        return "\n".join(
            [*self.warnings, self.title, "", *aligned(cells, str.rjust), "", *advice, *self.notes]
        )


def plan_rows(study: Study, select: str) -> list[tuple[Any, ...]]:
    """Rows that begin with a plan, in words. Times are UK times, with the date if it is another day's."""

    def worded(cell: Any) -> Any:
        if not isinstance(cell, datetime):
            return cell
        when = cell.astimezone(UK)
        return f"{when:%H:%M}" if when.date() == study.question.day else f"{when:%d %b %H:%M}"

    rows = map(dict.values, study.day.work.records(select))
    return [(PLAN_TITLES[plan], *map(worded, cells)) for plan, *cells in rows]


def describe_blockage(study: Study) -> list[str]:
    obstruction, question, settings = study.obstruction, study.question, study.settings
    link_ids = study.day.work.column("SELECT link_id FROM simulated_links").take(np.unique(obstruction.links))
    blocked = ", ".join(link_ids.to_pylist())
    notes = [f"Links blocked: {blocked}." if blocked else "No line there carries trains in that direction."]
    if obstruction.at_signal:
        notes = [f"Only trains that pass that signal, on link {blocked}, are held."]
        if caught := np.count_nonzero(study.model.simulation.course.extra):
            notes.append(f"They include {caught} due past just before, and recorded as not yet there.")
    elif bypass := obstruction.bypass:
        miles = bypass.length_m / METRES_PER_MILE
        minutes = int(np.ceil(60 * miles / settings.speed_mph))
        notes.append(
            f"Trains take the other line one at a time: {miles:.2f} miles between crossovers, "
            f"{counted(minutes, 'minute')} at {settings.speed_mph:g} mph."
        )
    elif question.blockage == "partial" and blocked:
        notes.append("No crossovers lead round the blockage, so trains on that line wait until it clears.")
    if question.minutes and not study.plans["no_action"].outcome.delay.any():
        notes.append("No train is planned past the blockage while it lasts.")
    return notes


def describe_model(study: Study) -> list[str]:
    day, settings, workings, days = study.day, study.settings, study.model.workings, study.model.observed.days
    notes = [
        f"{day.trains:,} trains simulated, with next workings for {workings.associated:,} from associations "
        f"and {workings.turnround.sum() - workings.associated:,} by inference."
    ]
    if pathless := day.trains - np.count_nonzero(np.bincount(day.traversals["train"])):
        notes.append(f"{pathless:,} of them have no path on the track, and meet no other train.")
    if not settings.keeps_order:
        notes.append(
            f"Least running times, dwells and headways are from {counted(days, 'earlier day')} where "
            f"those show them, as are {workings.learned:,} turnrounds. The rest are defaults."
            if days
            else "No earlier day is in the lake, so least running times, dwells and headways are defaults."
        )
    return [*notes, ORDERS[settings.ordering]]


def describe_searches(study: Study) -> list[str]:
    notes = []
    if study.settings.ordering == "best":
        proved = [PLAN_TITLES[name].lower() for name, plan in study.plans.items() if plan.proved]
        notes.append(
            f"The order is proved best for: {', '.join(proved)}."
            if proved
            else "No order is proved best: the exact search could not finish within its work."
        )
    if not study.settled:
        notes.append("The search used up its trials, so a cheaper set of cancellations may be near.")
    if trials := study.trials:
        minutes = trials.added_s / 60
        notes.append(
            f"With position error {study.question.error} on the {trials.trains} trains on the line as it "
            f"clears, {trials.changed.sum()} of {len(minutes)} plans change ({trials.changed.mean():.0%}). "
            f"The delay added at destinations is {minutes.mean():.1f} minutes on average, "
            f"and {minutes.max():.1f} at worst."
        )
    return notes


def advise(study: Study) -> list[str]:
    """The changes of order as sentences. The table also has those of plans that cancel nothing."""
    select = """
        SELECT plan, time, place, signal, coalesce(hold_headcode, hold_train_id),
            coalesce(first_headcode, first_train_id), hold_s, saved_minutes
        FROM whatif_advice
        WHERE plan = 'no_action' OR plan IN (SELECT plan FROM whatif_plans WHERE cancelled_trains > 0)
        ORDER BY plan_number, number"""
    lines = []
    for plan, changes in groupby(plan_rows(study, select), key=lambda row: row[0]):
        lines.append(f"Changes of order, with {plan.lower()}:")
        lines += [
            f"  {time} {place}{f', signal {signal}' if signal else ''}: hold {held} for "
            f"{hold_s / 60:.1f} min and send {first} first. Saves {saved:.1f} min."
            for _, time, place, signal, held, first, hold_s, saved in changes
        ]
    return lines


def summarise(study: Study, warnings: list[str]) -> Summary:
    select = """
        SELECT plan, delayed_trains, cancelled_trains, round(COLUMNS('_minutes$'))::BIGINT, recovery_time
        FROM whatif_plans"""
    question = study.question
    line = f" of the {question.direction} line" if question.direction else ""
    title = (
        f"{question.blockage.capitalize()} blockage{line} at {study.site.name} "
        f"for {question.minutes} minutes from {question.clock:%H:%M} on {question.day}"
    )
    cost = f"Cost is delay minutes plus {study.settings.penalty_minutes:g} for each cancellation."
    notes = [
        f"{cost} End min is lateness at destinations.",
        *describe_blockage(study),
        *describe_model(study),
        *describe_searches(study),
    ]
    return Summary(title, Grid(HEADINGS, plan_rows(study, select)), notes, advise(study), warnings)
