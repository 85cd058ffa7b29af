"""Gather each train's steps and reports, and from them its actual times and status."""

from railuse.clock import day_bounds
from railuse.engine.decoding import write_decoded
from railuse.engine.work import Work
from railuse.stages.trains.tables import TRAIN_STEPS

COUNTS = {
    "trains": "SELECT count(*) FROM trains",
    "trains that ran": "SELECT count(*) FROM trains WHERE status IN ('ran', 'part_cancelled')",
    "unplanned trains": "SELECT count(*) FROM trains WHERE source = 'unplanned'",
    "trains known from TD alone": "SELECT count(*) FROM td_trains",
    "steps matched to a train": "SELECT count(seq) FROM numbered_steps",
    "steps left unmatched": "SELECT count(*) - count(seq) FROM numbered_steps",
}


def note_missing_inputs(work: Work) -> None:
    steps, reports, smart = (
        work.value(f"SELECT count(*) FROM {table}")
        for table in ("numbered_steps", "trust_reports", "smart_steps")
    )
    if not steps and not reports:
        work.notes.append("No TD or TRUST data: only the plan is known.")
    elif not steps:
        work.notes.append("No TD data: actual times and paths come from TRUST alone.")
    elif not reports and not work.value("SELECT count(*) FROM scheduled_trains"):
        work.notes.append("Only TD data: trains are known by headcode, and all that needs a plan is unknown.")
    elif not reports:
        work.notes.append("No TRUST data: steps are matched by the timetable, and cancellations are unknown.")
    if steps and not smart:
        work.notes.append("No SMART data: steps are matched by headcode and time, and give no actual times.")


def build(work: Work) -> None:
    work.bind(day_end=day_bounds(work.day)[1])
    work.counts |= {label: work.value(select) for label, select in COUNTS.items()}
    note_missing_inputs(work)
    write_decoded(
        work,
        TRAIN_STEPS,
        "FROM numbered_steps",
        move="SELECT area_id, from_berth, to_berth FROM filed_moves",
        label="SELECT train_id, train_uid, headcode, run_id, method, confidence, reason FROM step_labels",
    )
