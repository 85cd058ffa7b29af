"""Sum each plan's events into the scenario's tables: by call, train, minute and link."""

from typing import Any

import numpy as np
import pyarrow as pa

from railuse.arrays import Columns, last_marked
from railuse.settings.whatif import WhatifSettings
from railuse.studies.simulation.railway.claims import SAME_SPOT_M
from railuse.studies.simulation.running.plan import NONE
from railuse.studies.simulation.study import Recovery, Study


def summed(group: np.ndarray, values: np.ndarray, groups: int) -> np.ndarray:
    return np.bincount(group, values, groups).astype(np.int64)


def by_call(study: Study) -> list[dict[str, Any]]:
    """This table is large, so it is put together without a join, and the plans share their common columns."""
    work, events, train = study.day.work, study.events, study.day.calls["train"]
    ids = work.arrow("SELECT train_id, train_uid FROM simulated_trains")
    calls = work.arrow("SELECT seq, tiploc, planned_arrival, planned_departure FROM simulated_calls")
    common = {
        name: pa.DictionaryArray.from_arrays(train, ids[name].combine_chunks()) for name in ids.column_names
    }
    common |= dict(zip(calls.column_names, calls.columns, strict=True))
    return [
        common
        | {
            "plan": pa.DictionaryArray.from_arrays(np.zeros_like(train), [each.name]),
            "arrives": events.arrival < each.cut[train],
            "departs": events.departure < each.cut[train],
            "arrival_delay_s": each.outcome.delay[events.arrival],
            "departure_delay_s": each.outcome.delay[events.departure],
        }
        for each in study.recoveries
    ]


def by_train(study: Study, recovery: Recovery) -> Columns:
    events, outcome, trains = study.events, recovery.outcome, study.day.trains
    starts, lost = events.starts, np.flatnonzero(outcome.lost)
    train, reactionary, waited_for = events.train[lost], outcome.reactionary[lost], outcome.waited_for[lost]
    feeds, turnround = study.model.workings.feeds, study.model.workings.turnround
    turnrounds = (feeds.source.astype(np.int64) << 32 | feeds.target)[turnround]
    for_unit = np.isin(waited_for.astype(np.int64) << 32 | lost, turnrounds)
    caused_by = np.full(trains, NONE)
    waits = np.flatnonzero((waited_for != NONE) & (reactionary > 0))
    waits = waits[np.lexsort((-reactionary[waits], train[waits]))]
    longest = waits[np.diff(train[waits], prepend=NONE) != 0]
    caused_by[train[longest]] = events.train[waited_for[longest]]
    return {
        "train": np.arange(trains),
        "sets_out": recovery.cut > starts[:-1],
        "finishes": recovery.cut == starts[1:],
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


def by_minute(study: Study, recovery: Recovery, times: np.ndarray, late_s: int) -> Columns:
    events, outcome = study.events, recovery.outcome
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
        "primary_s": accrued(np.minimum(when, study.seconds), primary, times),
        "reactionary_s": accrued(when - primary * (when <= study.seconds), outcome.reactionary[lost], times),
        "late_trains": reached(since, times) - reached(until, times),
    }


def by_link(study: Study, recovery: Recovery, last_event: np.ndarray, late_s: int) -> Columns:
    """`last_event` is, for each traversal, the train's last event on or before entering."""
    day, events, outcome = study.day, study.events, recovery.outcome
    count, lost = len(day.links["link"]), np.flatnonzero(outcome.lost)
    delay = outcome.delay[last_event]
    row = np.flatnonzero(delay >= late_s)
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


def late_passings(rows: Columns, delay: np.ndarray) -> Columns:
    late = np.flatnonzero(delay)
    return {
        "train": rows["train"][late],
        "seq": rows["seq"][late],
        "planned": rows["time"][late],
        "late_s": delay[late],
    }


def by_ruling(study: Study, recovery: Recovery) -> Columns:
    """Where each train that is held waits, and for how long."""
    events, outcome = study.events, recovery.outcome
    sent, held = outcome.moves.claims.take[np.array(list(recovery.savings), int).reshape(-1, 2)].T
    signal_seq = np.full(len(held), NONE, np.int32)
    if len(held):
        # A train that must wait at points stands at the last signal or platform before them.
        seq = np.full(len(events.train), NONE, np.int32)
        seq[events.signal] = study.day.signals["seq"]
        stands = seq != NONE
        stands[events.departure[events.departure != events.arrival]] = stands[events.starts[:-1]] = True
        signal_seq = seq[last_marked(stands, events.train)[held]]
    ready = outcome.moves.state.ready[held]
    ready = np.where(outcome.moves.course.held[held], np.maximum(ready, study.seconds), ready)
    return {
        "held": events.train[held],
        "sent": events.train[sent],
        "call": np.searchsorted(events.departure, held),
        "signal_seq": signal_seq,
        "ready": ready,
        "hold_s": outcome.actual[held] - ready,
        "saved_s": np.array(list(recovery.savings.values()), int),
    }


def last_time(study: Study, recovery: Recovery, late_s: int) -> int:
    delay = recovery.outcome.delay
    return int((study.events.time + delay)[delay >= late_s].max(initial=study.seconds))


def tabulate(study: Study, settings: WhatifSettings) -> None:
    """Supply what the scenario's tables are made from."""
    day, events, recoveries, late_s = study.day, study.events, study.recoveries, settings.late_s
    times = np.arange(0, max(last_time(study, each, 1) for each in recoveries) + 60, 60)
    last_event = np.searchsorted(events.along, day.traversals["along"] + SAME_SPOT_M) - 1
    results = {
        "recovery_plans": [
            {"plan": np.array([each.name]), "recovered_s": np.array([last_time(study, each, late_s)])}
            for each in recoveries
        ],
        "call_results": by_call(study),
        "train_results": [by_train(study, each) for each in recoveries],
        "curve_results": [by_minute(study, each, times, late_s) for each in recoveries],
        "link_results": [by_link(study, each, last_event, late_s) for each in recoveries],
        "signal_results": [
            late_passings(day.signals, each.outcome.delay[events.signal]) for each in recoveries
        ],
        "traversal_results": [
            late_passings(day.traversals, each.outcome.delay[last_event]) for each in recoveries
        ],
        "advice_results": [by_ruling(study, each) for each in recoveries],
    }
    for name, by_plan in results.items():
        tables = [pa.table(columns) for columns in by_plan]
        numbers = np.repeat(np.arange(len(tables)), [len(table) for table in tables])
        day.work.bind(**{name: pa.concat_tables(tables).append_column("plan_number", pa.array(numbers))})
    changed, added_s = (
        (study.trials.changed, study.trials.added_s) if study.trials else (times[:0] > 0, times[:0])
    )
    trials = {
        "trial": np.arange(len(changed)) + 1,
        "changed": changed,
        "added_minutes": (added_s / 60).round(2),
    }
    day.work.bind(whatif_trials=trials, penalty_minutes=settings.penalty_minutes)
