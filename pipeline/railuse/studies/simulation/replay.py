"""Feed a day's initial delays to the simulator, and set what it makes of them beside what happened."""

from collections.abc import Sequence
from datetime import date, datetime, time
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa

from railuse.clock import UK, span
from railuse.engine.workspace import Workspace
from railuse.errors import RailuseError
from railuse.lake.database import Connection, connect
from railuse.lake.folder import write_json
from railuse.lake.store import Lake, open_lake
from railuse.lake.write import plain_errors
from railuse.pages.page import Grid, Section, write_page
from railuse.settings import Settings
from railuse.settings.whatif import DAY_S, WhatifSettings
from railuse.stages.delays.tables import INITIAL_DELAYS
from railuse.studies.days import show_days
from railuse.studies.outputs import holding, write_tables
from railuse.studies.simulation.graphs import REPLAY
from railuse.studies.simulation.output.folder import PAGE, RECORD, keeping
from railuse.studies.simulation.output.summary import Summary
from railuse.studies.simulation.railway.day import check_days, read_day
from railuse.studies.simulation.railway.model import Model, build_model
from railuse.studies.simulation.railway.observed import observe
from railuse.studies.simulation.railway.obstruction import Obstruction
from railuse.studies.simulation.running.plan import Claims, Feeds
from railuse.studies.simulation.running.simulation import Simulation
from railuse.studies.simulation.tables import REPLAY_TRAINS

LATE_S = 180
HEADINGS = ("", "Minutes late", "Trains 3+ late", "Of them, really", "Mean error min", "Correlation")
WORST_HEADINGS = ("Train", "Headcode", "At", "Real min", "Initial delay min", "Simulated min", "Baseline min")
WORST = """
    SELECT train_id, headcode, tiploc, round(real_lateness_s / 60, 1), round(initial_delay_s / 60, 1),
        round(simulated_lateness_s / 60, 1), round(baseline_lateness_s / 60, 1)
    FROM replay_trains ORDER BY abs(simulated_lateness_s - real_lateness_s) DESC, train_id LIMIT 20"""


def whole_day(db: Connection, lake: Lake, day: date, settings: WhatifSettings) -> Model:
    read = read_day(Workspace(db, REPLAY), lake, day, datetime.combine(day, time(), UK), DAY_S)
    return build_model(read, Obstruction.nothing(), 0, observe(read, lake, day, settings), settings)


def delayed(model: Model, event: np.ndarray, seconds: np.ndarray) -> Simulation:
    return model.simulation.changed(extra=np.bincount(event, seconds, len(model.events.time)))


def knock_on_minutes(
    lake: Lake, day: date, delays: Sequence[tuple[str, int, int]], settings: WhatifSettings
) -> list[float]:
    """The minutes that other trains lose to each delay, alone on a day that otherwise runs to plan.

    A delay is a `train_id`, the `seq` of a call, and the seconds lost there. NaN means no such booked call.
    """
    with connect() as db:
        model = whole_day(db, lake, day, settings)
        select = """
            SELECT call FROM simulated_calls JOIN simulated_trains USING (train)
            WHERE train_id = $train_id AND seq = $seq"""
        minutes = []
        for train_id, seq, seconds in delays:
            if not (found := model.day.work.rows(select, train_id=train_id, seq=seq)):
                minutes.append(np.nan)
                continue
            event = model.events.departure[found[0][0]]
            lost = delayed(model, np.array([event]), np.array([seconds])).run().lost
            minutes.append(float(lost[model.events.train != model.events.train[event]].sum() / 60))
    return minutes


def replay_day(db: Connection, lake: Lake, day: date, settings: WhatifSettings) -> pa.Table:
    model = whole_day(db, lake, day, settings)
    work, events = model.day.work, model.events

    def event_of(call: np.ndarray, on_arrival: np.ndarray) -> np.ndarray:
        return np.where(on_arrival, events.arrival[call], events.departure[call])

    show_days(work.db, lake, INITIAL_DELAYS, [day])
    delays = work.arrays("FROM replay_delays")
    simulation = delayed(model, event_of(delays["call"], delays["on_arrival"]), delays["seconds"])
    select = "SELECT train FROM simulated_trains JOIN trains USING (train_id) WHERE status = 'cancelled'"
    cancelled = work.arrays(select)["train"]
    cut = simulation.uncut.copy()
    cut[cancelled] = simulation.starts[cancelled]
    # With no claims, and no feeds but its host's for a portion that runs attached, no train delays another.
    feeds = Feeds._make(each[events.host[simulation.feeds.target] >= 0] for each in simulation.feeds)
    claims = Claims._make(each[:0] for each in simulation.claims)
    baseline = Simulation.of(simulation.course, claims, feeds, simulation.terms)

    reports = work.arrow("FROM replay_reports")
    event = event_of(reports["call"].to_numpy(), reports["on_arrival"].to_numpy())
    own = np.cumsum(simulation.course.extra, dtype=np.int64)
    columns = {
        "initial_delay_s": own[event] - np.append(0, own)[events.starts[events.train[event]]],
        "simulated_lateness_s": simulation.run(cut).delay[event],
        "baseline_lateness_s": baseline.run(cut).delay[event],
    }
    for name, column in columns.items():
        reports = reports.append_column(name, pa.array(column, pa.int32()))
    return reports


def score(seconds: np.ndarray, real: np.ndarray) -> dict[str, Any]:
    late, varies = seconds >= LATE_S, len(real) and np.ptp(seconds) and np.ptp(real)
    return {
        "minutes": round(seconds.sum() / 60),
        "late_trains": int(late.sum()),
        "really_late": int((late & (real >= LATE_S)).sum()),
        "mean_error_minutes": round(float(np.abs(seconds - real).sum() / 60 / max(len(real), 1)), 2),
        "correlation": round(float(np.corrcoef(seconds, real)[0, 1]), 2) if varies else None,
    }


def compare(trains: pa.Table, days: Sequence[date], warnings: list[str]) -> tuple[Summary, dict[str, Any]]:
    own, real = trains["initial_delay_s"].to_numpy(), trains["real_lateness_s"].to_numpy()
    names = {"real": "Real", "simulated": "Simulated", "baseline": "No train delays another"}
    scores, rows = {}, []
    for group, label, wanted in (
        ("all", "", own >= 0),
        ("no_initial_delay", ", if no initial delay", own == 0),
    ):
        found = {name: score(trains[f"{name}_lateness_s"].to_numpy()[wanted], real[wanted]) for name in names}
        scores[group] = {"trains": int(wanted.sum())} | found
        for name, figures in (found | {"real": found["real"] | {"correlation": None}}).items():
            rows.append((names[name] + label, *("-" if each is None else each for each in figures.values())))
    notes = [
        f"Lateness is taken where each of {len(real):,} trains was last reported.",
        f"Fed in: {own.sum() / 60:,.0f} minutes of initial delay, on {np.count_nonzero(own):,} trains.",
        "Losses too small to be initial delays are in the real figures alone. The lake's trains are the only "
        "ones, so a wait for an operator that it lacks counts as an initial delay.",
    ]
    return Summary(f"Replay of {span(days)}", Grid(HEADINGS, rows), notes, warnings=warnings), scores


def run_replay(
    asked: Sequence[date], settings: Settings, out: Path | None = None
) -> tuple[Summary, dict[str, Any], Any]:
    """Gives the comparison, its figures by name, and the folder that holds the rest."""
    lake = open_lake(settings.lake)
    if settings.whatif.ordering == "best":
        raise RailuseError(
            "A replay takes --order first_come or planned: no real signaller has the best order."
        )
    with plain_errors(out or lake.root):
        days, warnings = check_days(lake, asked, settings, INITIAL_DELAYS)
        replayed = []
        for day in days:
            with connect(settings.threads) as db:
                replayed.append(replay_day(db, lake, day, settings.whatif))
        trains = pa.concat_tables(replayed)
        if not len(trains):
            raise RailuseError(
                f"{lake.root}: no booked train was reported on {span(days)}, so there is nothing to replay. "
                "It needs TRUST or TD beside the timetable."
            )
        summary, scores = compare(trains, days, warnings)
        name = "-".join(map(str, ["replay", *sorted({days[0], days[-1]})]))
        with holding({REPLAY_TRAINS: trains}) as work, keeping(lake, out, name) as (staged, folder):
            write_tables(work, [REPLAY_TRAINS], staged, in_order=True)
            sections = [
                Section("Lateness", [summary.table, *summary.notes]),
                Section("Furthest out", [Grid(WORST_HEADINGS, work.rows(WORST))]),
            ]
            write_page(
                staged / PAGE, summary.title, sections, "The simulator against what happened.", warnings
            )
            write_json(
                staged / RECORD, {"days": days, "scores": scores, "settings": settings.whatif.model_dump()}
            )
    return summary, scores, folder
