"""Judge each stage of each day from the lake's records, without building anything."""

from dataclasses import dataclass, field
from datetime import date
from enum import StrEnum

from railuse.lake.store import Lake, read_json
from railuse.operations.stages import RUNNING_FEEDS
from railuse.runner import ANY_DAY, Run, current_inputs, failure_file, read_stamp, staleness, upstream
from railuse.stage import Stage
from railuse.stages import DAY_STAGES


class State(StrEnum):
    DONE = "done"
    STALE = "stale"
    MISSING_INPUT = "missing input"
    FAILED = "failed"
    NOT_RUN = "not run"


@dataclass(frozen=True)
class Verdict:
    stage: str
    service_date: date | None
    state: State
    reason: str = ""

    @property
    def up_to_date(self) -> bool:
        return self.state in (State.DONE, State.MISSING_INPUT)


@dataclass
class Judge:
    """Remembers its verdicts, since many builds rest on the same earlier ones."""

    run: Run
    verdicts: dict[tuple[str, date], Verdict] = field(default_factory=dict)

    def verdict(self, stage: Stage, day: date = ANY_DAY) -> Verdict:
        if (stage.name, day) not in self.verdicts:
            dated = day if stage.daily else None
            self.verdicts[stage.name, day] = Verdict(stage.name, dated, *self.examine(stage, day))
        return self.verdicts[stage.name, day]

    def examine(self, stage: Stage, day: date) -> tuple[State, str]:
        lake = self.run.lake
        if failure := read_json(failure_file(lake, stage, day)):
            return State.FAILED, failure["reason"]
        missing = missing_feeds(lake, stage, day)
        stamp = read_stamp(lake, stage, day)
        if not stamp:
            return State.NOT_RUN, missing
        if reason := staleness(lake, stage, day, stamp, current_inputs(self.run, stage, day)[1]):
            return State.STALE, reason
        for producer, each in upstream(self.run, stage, day):
            source = self.verdict(producer, each)
            if not source.up_to_date:
                when = f" for {each}" if producer.daily and each != day else ""
                return State.STALE, f"it reads {producer.name}{when} ({source.state})"
        return (State.MISSING_INPUT, missing) if missing else (State.DONE, " ".join(stamp.notes))


def missing_feeds(lake: Lake, stage: Stage, day: date) -> str:
    read = {source.table for source in stage.inputs}
    absent = [name for name, table in RUNNING_FEEDS.items() if table in read and not lake.files(table, day)]
    return f"no {' or '.join(absent)} data" if absent and stage.daily else ""


def stamped_days(lake: Lake, stage: Stage) -> list[date]:
    """The days for which a stage has been built, or has failed."""
    records = lake.state.glob(f"*/{stage.name}.*.json")
    return sorted({date.fromisoformat(file.stem.rpartition(".")[2]) for file in records})


def known_days(lake: Lake) -> list[date]:
    """Every day that has running data, or that any stage has been tried for."""
    days = {day for table in RUNNING_FEEDS.values() for day in lake.days(table)}
    return sorted(days.union(*(stamped_days(lake, stage) for stage in DAY_STAGES)))
