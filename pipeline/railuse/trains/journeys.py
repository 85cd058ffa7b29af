"""Gather each train's steps and reports, and from them its actual times and status."""

from railuse.trains.clock import day_bounds
from railuse.trains.queries import tables, view
from railuse.work import Work

TOGETHER_S = 120  # how closely the schedules of coupled trains agree
COUNTS = {
    "trains": "SELECT count(*) FROM trains",
    "trains that ran": "SELECT count(*) FROM trains WHERE status IN ('ran', 'part_cancelled')",
    "unplanned trains": "SELECT count(*) FROM trains WHERE source = 'unplanned'",
    "steps matched to a train": "SELECT count(train_id) FROM train_steps",
    "steps left unmatched": "SELECT count(reason) FROM train_steps",
}


def note_missing_inputs(work: Work) -> None:
    steps, reports, smart = (
        work.value(f"SELECT count(*) FROM {table}")
        for table in ("train_steps", "train_reports", "smart_steps")
    )
    if not steps and not reports:
        work.notes.append("No TD or TRUST data: only the plan is known.")
    elif not steps:
        work.notes.append("No TD data: actual times and paths come from TRUST alone.")
    elif not reports:
        work.notes.append("No TRUST data: steps are matched by the timetable, and cancellations are unknown.")
    if steps and not smart:
        work.notes.append("No SMART data: steps are matched by headcode and time, and give no actual times.")


def build(work: Work) -> None:
    parameters = work.settings.matching.model_dump() | {
        "day_end": day_bounds(work.day)[1],
        "together_s": TOGETHER_S,
    }
    tables(work, "sorted_steps")
    view(work, "train_steps")
    work.in_order.add("train_steps")
    work.db.execute("CREATE TEMP VIEW steps AS FROM sorted_steps")

    tables(work, "moves", "smart_moves", "train_sightings", "stanox_points", "tied_reports", **parameters)
    view(work, "booked_calls")
    tables(work, "day_calls", "call_times", "couplings", "train_calls", "trains", **parameters)
    view(work, "train_reports")
    work.counts |= {label: work.value(select) for label, select in COUNTS.items()}
    note_missing_inputs(work)
