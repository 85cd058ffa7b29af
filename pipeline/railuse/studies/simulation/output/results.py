"""Sum each plan's events into the scenario's tables: by call, train, minute and link."""

from collections import defaultdict
from typing import Any

import numpy as np
import pyarrow as pa

from railuse.arrays import Columns, best_rows, last_marked
from railuse.studies.simulation.railway.claims import SAME_SPOT_M
from railuse.studies.simulation.recovery.ordering import Ordering
from railuse.studies.simulation.recovery.position_error import Trials
from railuse.studies.simulation.running.plan import NONE
from railuse.studies.simulation.running.simulation import Outcome
from railuse.studies.simulation.study import Study


def summed(group: np.ndarray, values: np.ndarray, groups: int) -> np.ndarray:
    return np.bincount(group, values, groups).astype(np.int64)


def booked_calls(study: Study) -> dict[str, Any]:
    """The calls are many, so they are put together without a join, and the plans share these columns."""
    work, train = study.day.work, study.day.calls["train"]
    ids = work.arrow("SELECT train_id, train_uid FROM simulated_trains")
    calls = work.arrow("SELECT seq, tiploc, planned_arrival, planned_departure FROM simulated_calls")
    names = {
        name: pa.DictionaryArray.from_arrays(train, ids[name].combine_chunks()) for name in ids.column_names
    }
    return names | {name: calls[name] for name in calls.column_names}


def by_call(study: Study, outcome: Outcome) -> Columns:
    events, cut = study.events, outcome.cut[study.day.calls["train"]]
    return {
        "arrives": events.arrival < cut,
        "departs": events.departure < cut,
        "arrival_delay_s": outcome.delay[events.arrival],
        "departure_delay_s": outcome.delay[events.departure],
    }


def by_train(study: Study, outcome: Outcome) -> Columns:
    events, trains = study.events, study.day.trains
    starts, lost = events.starts, np.flatnonzero(outcome.lost)
    train, reactionary, waited_for = events.train[lost], outcome.reactionary[lost], outcome.waited_for[lost]
    feeds, turnround = study.model.workings.feeds, study.model.workings.turnround
    turnrounds = (feeds.source.astype(np.int64) << 32 | feeds.target)[turnround]
    for_unit = np.isin(waited_for.astype(np.int64) << 32 | lost, turnrounds)
    caused_by = np.full(trains, NONE)
    waits = np.flatnonzero((waited_for != NONE) & (reactionary > 0))
    longest = waits[best_rows(train[waits], -reactionary[waits])]
    caused_by[train[longest]] = events.train[waited_for[longest]]
    return {
        "train": np.arange(trains),
        "sets_out": outcome.cut > starts[:-1],
        "finishes": outcome.cut == starts[1:],
        "primary_s": summed(train, outcome.primary[lost], trains),
        "reactionary_s": summed(train, reactionary, trains),
        "turnround_s": summed(train, reactionary * for_unit, trains),
        "most_late_s": np.maximum.reduceat(outcome.delay, starts[:-1]),
        "last_late_s": outcome.delay[starts[1:] - 1],
        "caused_by": caused_by,
    }


def accrued(until: np.ndarray, seconds: np.ndarray, times: np.ndarray) -> np.ndarray:
    """How much has passed, by each time, of waits that last some seconds until some time."""

    def elapsed(since: np.ndarray) -> np.ndarray:
        since = np.sort(since).astype(np.int64)
        begun = np.searchsorted(since, times)
        return begun * times - np.append(0, np.cumsum(since))[begun]

    return np.where(times > 0, elapsed(until - seconds) - elapsed(until), 0)


def reached(moments: np.ndarray, times: np.ndarray) -> np.ndarray:
    """How many of the moments are at or before each of the times, which are the minutes from zero."""
    return np.cumsum(np.bincount(np.maximum(moments + 59, 0) // 60, minlength=len(times)))[: len(times)]


def by_minute(study: Study, outcome: Outcome, times: np.ndarray) -> Columns:
    events, late_s, seconds = study.events, study.settings.late_s, study.question.seconds
    lost = np.flatnonzero(outcome.lost)
    when, primary = events.time[lost] + outcome.delay[lost], outcome.primary[lost]
    late = np.flatnonzero(outcome.delay >= late_s)
    # A train is late from its last event if it was late there, and else from when this one is overdue.
    was_late = (np.diff(late, prepend=-2) == 1) & (events.train[late - 1] == events.train[late])
    until = events.time[late] + outcome.delay[late]
    since = np.where(was_late, np.roll(until, 1), events.time[late] + late_s)
    return {
        "time": times,
        # The last train over the single line is charged for its slow run by the time that the line clears.
        "primary_s": accrued(np.minimum(when, seconds), primary, times),
        "reactionary_s": accrued(when - primary * (when <= seconds), outcome.reactionary[lost], times),
        "late_trains": reached(since, times) - reached(until, times),
    }


def by_link(study: Study, outcome: Outcome, last_event: np.ndarray) -> Columns:
    """`last_event` is, for each traversal, the train's last event on or before entering."""
    day, events = study.day, study.events
    count, lost = len(day.links["link"]), np.flatnonzero(outcome.lost)
    delay = outcome.delay[last_event]
    row = np.flatnonzero(delay >= study.settings.late_s)
    link, delay = day.traversals["arc"][row] // 2, delay[row]
    when = day.traversals["time"][row] + delay
    most_late, last_late, first_late = (np.full(count, fill, np.int32) for fill in (0, 0, 2**30))
    np.maximum.at(most_late, link, delay)
    np.maximum.at(last_late, link, when)
    np.minimum.at(first_late, link, when)
    lost_on = day.link_at(events.train[lost], events.distance[lost])
    lost, lost_on = lost[lost_on != NONE], lost_on[lost_on != NONE]
    np.maximum.at(most_late, lost_on, outcome.delay[lost])
    columns = {
        "link": day.links["link"],
        "late_trains": np.bincount(link, minlength=count),
        "most_late_s": most_late,
        "first_late": first_late,
        "last_late": last_late,
        "primary_s": summed(lost_on, outcome.primary[lost], count),
        "reactionary_s": summed(lost_on, outcome.reactionary[lost], count),
        "blocked": np.isin(day.links["link"], study.obstruction.links),
    }
    return {name: column[(most_late > 0) | columns["blocked"]] for name, column in columns.items()}


def by_passing(rows: Columns, delay: np.ndarray, *, at_signal: bool) -> Columns:
    late = np.flatnonzero(delay)
    return {
        "at_signal": np.full(len(late), at_signal),
        "train": rows["train"][late],
        "seq": rows["seq"][late],
        "planned": rows["time"][late],
        "lateness_s": delay[late],
    }


def by_ruling(study: Study, plan: Ordering) -> Columns:
    """Where each train that is held waits, and for how long."""
    events, outcome = study.events, plan.outcome
    sent, held = outcome.moves.claims.take[np.array(list(plan.savings), int).reshape(-1, 2)].T
    signal_seq = np.full(len(held), NONE, np.int32)
    if len(held):
        # A train that must wait at points stands at the last signal or platform before them.
        seq = np.full(len(events.train), NONE, np.int32)
        seq[events.signal] = study.day.signals["seq"]
        stands = seq != NONE
        stands[events.departure[events.departure != events.arrival]] = stands[events.starts[:-1]] = True
        signal_seq = seq[last_marked(stands, events.train)[held]]
    ready = outcome.moves.state.ready[held]
    ready = np.where(outcome.moves.course.held[held], np.maximum(ready, study.question.seconds), ready)
    return {
        "held": events.train[held],
        "sent": events.train[sent],
        "call": np.searchsorted(events.departure, held),
        "signal_seq": signal_seq,
        "ready": ready,
        "hold_s": outcome.actual[held] - ready,
        "saved_s": np.array(list(plan.savings.values()), int),
    }


def last_time(study: Study, outcome: Outcome, late_s: int) -> int:
    times = study.events.time + outcome.delay
    return int(times[outcome.delay >= late_s].max(initial=study.question.seconds))


def tabulate(study: Study) -> None:
    """Supply what the scenario's tables are made from."""
    day, events, settings, calls = study.day, study.events, study.settings, booked_calls(study)
    times = np.arange(0, max(last_time(study, plan.outcome, 1) for plan in study.plans.values()) + 60, 60)
    last_event = np.searchsorted(events.along, day.traversals["along"] + SAME_SPOT_M) - 1
    results = defaultdict(list)
    for number, plan in enumerate(study.plans.values()):
        outcome = plan.outcome
        for name, columns in (
            ("recovery_plans", {"recovered_s": [last_time(study, outcome, settings.late_s)]}),
            ("call_results", calls | by_call(study, outcome)),
            ("train_results", by_train(study, outcome)),
            ("curve_results", by_minute(study, outcome, times)),
            ("link_results", by_link(study, outcome, last_event)),
            ("passing_results", by_passing(day.signals, outcome.delay[events.signal], at_signal=True)),
            ("passing_results", by_passing(day.traversals, outcome.delay[last_event], at_signal=False)),
            ("advice_results", by_ruling(study, plan)),
        ):
            rows = pa.table(columns)
            numbers = pa.array(np.full(len(rows), number, np.int32))
            names = pa.DictionaryArray.from_arrays(numbers, list(study.plans))
            results[name].append(rows.append_column("plan_number", numbers).append_column("plan", names))
    day.work.bind(**{name: pa.concat_tables(tables) for name, tables in results.items()})
    trials = study.trials or Trials(0, np.zeros(0, bool), np.zeros(0))
    drawn = {"trial": np.arange(len(trials.changed)) + 1, "added_minutes": (trials.added_s / 60).round(2)}
    day.work.bind(whatif_trials=drawn | {"changed": trials.changed}, penalty_minutes=settings.penalty_minutes)
