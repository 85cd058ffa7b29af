"""Apply TRUST messages to the trains that start on a day."""

from datetime import timedelta

from railuse.clock import day_bounds
from railuse.engine.work import Work
from railuse.stages.timetable.repeated_hour import EARLIEST_S, clocks_back_s
from railuse.stages.trains.queries import tables

PLAN_FIXED = timedelta(hours=2)  # before the day starts: performance is measured against the plan at 22:00


def build(work: Work) -> None:
    work.view("trust/booked_calls")
    tables(work, "trust", "day_messages", "identities")
    with work.joins_as_written():
        tables(work, "trust", "placed_messages", "trust_reports")
    if back_s := clocks_back_s(work.day) or clocks_back_s(work.day + timedelta(1)):
        work.run("trust/settled_hours", into="trust_reports", clocks_back_s=back_s, earliest_s=EARLIEST_S)
    plan_fixed = day_bounds(work.day)[0] - PLAN_FIXED
    tables(
        work, "trust", "called_trains", "cuts", "planned_cancellations", "trust_trains", plan_fixed=plan_fixed
    )
    heard, placed, movements, kept = (
        work.value(f"SELECT count(*) FROM {rows}")
        for rows in (
            "day_messages WHERE msg_type <> '0001'",
            "placed_messages WHERE msg_type <> '0001'",
            "placed_messages WHERE msg_type = '0003'",
            "trust_reports",
        )
    )
    work.counts |= {
        "TRUST messages of no train": heard - placed,
        "TRUST reports corrected or repeated": movements - kept,
        "planned cancellations set aside": work.value("SELECT count(*) FROM planned_cancellations"),
    }
