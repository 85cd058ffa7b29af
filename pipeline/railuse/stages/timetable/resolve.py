"""Resolve the stored extracts and VSTP messages into one day's trains, calls and associations."""

from datetime import date, datetime, time

from railuse.clock import UK, day_bounds
from railuse.engine.work import Work
from railuse.stages.timetable.chain import Extract, find_chain
from railuse.stages.timetable.repeated_hour import clocks_back_s

LEFT_OUT = {
    "cancelled": "schedules cancelled in the timetable",
    "bus or ship": "bus and ship schedules left out",
    "no route": "schedules left out for having fewer than two timing points",
}


def clock_zero_s(day: date, hour: int) -> int:
    """The epoch time from which clock times count, at the UTC offset in force at that hour of the day."""
    return int(datetime.combine(day, time(hour), UK).timestamp()) - hour * 3600


def build(work: Work) -> None:
    chain = find_chain([Extract(**row) for row in work.records("FROM extract_headers")], work.day)
    work.notes += chain.notes
    ids = [extract.extract_id for extract in chain.applied]
    start, end = day_bounds(work.day)
    work.bind(
        applied_extracts={"extract_id": ids, "turn": range(len(ids))},
        day_start=start,
        day_end=end,
        early_zero_s=clock_zero_s(work.day, 0),
        late_zero_s=clock_zero_s(work.day, 12),
        clocks_back_s=clocks_back_s(work.day),
    )
    if uncertain := work.value("SELECT count(*) - count(shift_s) FROM repeated_hour"):
        work.counts["trains that may start in either 01:00 hour, set aside from delays"] = uncertain
    if late := work.value("SELECT count(*) FROM late_withdrawals"):
        work.counts["VSTP withdrawals set aside: sent after the train was due out"] = late
    outcomes = dict(work.rows("SELECT outcome, count(*) FROM day_outcomes GROUP BY outcome"))
    work.counts |= {label: outcomes[outcome] for outcome, label in LEFT_OUT.items() if outcome in outcomes}
    if chain.applied and not outcomes:
        work.notes.append("The timetable has no schedule for the day. Is the extract from another period?")
