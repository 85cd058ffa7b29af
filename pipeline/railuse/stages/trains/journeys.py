"""Gather each train's steps and reports, and from them its actual times and status."""

from typing import Any

from railuse.clock import day_bounds
from railuse.engine.decoding import write_decoded
from railuse.engine.work import Work
from railuse.stages.trains.queries import tables
from railuse.stages.trains.tables import TRAIN_STEPS

TOGETHER_S = 120  # how closely the schedules of coupled trains agree
COUNTS = {
    "trains": "SELECT count(*) FROM trains",
    "trains that ran": "SELECT count(*) FROM trains WHERE status IN ('ran', 'part_cancelled')",
    "unplanned trains": "SELECT count(*) FROM trains WHERE source = 'unplanned'",
    "trains known from TD alone": "SELECT count(*) FROM td_trains",
    "steps matched to a train": "SELECT count(seq) FROM steps",
    "steps left unmatched": "SELECT count(*) - count(seq) FROM steps",
}


def note_missing_inputs(work: Work) -> None:
    steps, reports, smart = (
        work.value(f"SELECT count(*) FROM {table}") for table in ("steps", "trust_reports", "smart_steps")
    )
    if not steps and not reports:
        work.notes.append("No TD or TRUST data: only the plan is known.")
    elif not steps:
        work.notes.append("No TD data: actual times and paths come from TRUST alone.")
    elif not reports and not work.value("SELECT count(*) FROM day_trains"):
        work.notes.append("Only TD data: trains are known by headcode, and all that needs a plan is unknown.")
    elif not reports:
        work.notes.append("No TRUST data: steps are matched by the timetable, and cancellations are unknown.")
    if steps and not smart:
        work.notes.append("No SMART data: steps are matched by headcode and time, and give no actual times.")


def build(work: Work) -> None:
    parameters: dict[str, Any] = work.settings.matching.model_dump() | {
        "day_end": day_bounds(work.day)[1],
        "together_s": TOGETHER_S,
    }
    tables(work, "trains", "moves", "labels", "sorted_steps")
    work.view("trains/steps")
    work.run("matching/runs/smart_moves", **parameters)
    work.run("trains/train_sightings", **parameters)
    work.run("matching/awards/stanox_points", **parameters)
    work.run("trains/tied_reports", **parameters)
    work.view("trust/booked_calls")
    tables(work, "trains", "td_trains", "td_calls")
    tables(work, "trains", "day_calls", "call_times", "couplings", "train_calls", "trains", **parameters)
    work.view("trains/train_reports")
    work.counts |= {label: work.value(select) for label, select in COUNTS.items()}
    note_missing_inputs(work)
    write_decoded(
        work,
        TRAIN_STEPS,
        "FROM steps",
        move="SELECT area_id, from_berth, to_berth FROM moves",
        label="SELECT train_id, train_uid, headcode, run_id, method, confidence, reason FROM labels",
    )
