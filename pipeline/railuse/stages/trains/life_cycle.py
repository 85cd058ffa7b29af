"""Apply TRUST messages to the trains that start on a day."""

from datetime import timedelta

from railuse.clock import day_bounds
from railuse.engine.work import Work
from railuse.stages.timetable.repeated_hour import clocks_back_s

PLAN_FIXED = timedelta(hours=2)  # before the day starts: performance is measured against the plan at 22:00


def build(work: Work) -> None:
    work.bind(
        clocks_back_s=clocks_back_s(work.day) or clocks_back_s(work.day + timedelta(1)),
        plan_fixed=day_bounds(work.day)[0] - PLAN_FIXED,
    )
    received = work.value("SELECT count(*) FROM day_messages WHERE msg_type <> '0001'")
    work.release("day_messages")
    placed = work.value("SELECT count(*) FROM placed_messages WHERE msg_type <> '0001'")
    movements = work.value("SELECT count(*) FROM placed_messages WHERE msg_type = '0003'")
    work.counts |= {
        "TRUST messages of no train": received - placed,
        "TRUST reports corrected or repeated": movements - work.value("SELECT count(*) FROM latest_reports"),
        "planned cancellations set aside": work.value("SELECT count(*) FROM planned_cancellations"),
    }
