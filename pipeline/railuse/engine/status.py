"""Judge each stage of each day from the lake's records, without building anything."""

from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import date
from enum import StrEnum

from railuse.engine.runner import ANY_DAY, Run, failure_key, read_stamp, staleness, upstream
from railuse.engine.stage import Stage
from railuse.lake.store import STATE, Lake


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
    inherited: bool = False  # the reason is an earlier stage's, and names it

    @property
    def cause(self) -> str:
        """The reason, as a stage that reads this one should give it."""
        if self.inherited:
            return self.reason
        job = f"{self.stage} for {self.service_date}" if self.service_date else self.stage
        return f"{job} has not been run" if self.state is State.NOT_RUN else f"{job}: {self.reason}"

    @property
    def up_to_date(self) -> bool:
        return self.state in (State.DONE, State.MISSING_INPUT)


@dataclass
class Judge:
    """Remembers its verdicts, since many builds rest on the same earlier ones."""

    run: Run
    missing_inputs: Callable[[Run, Stage, date], str] = lambda run, stage, day: ""  # the feeds that it lacks
    verdicts: dict[tuple[str, date], Verdict] = field(default_factory=dict)

    def verdict(self, stage: Stage, day: date = ANY_DAY) -> Verdict:
        if (stage.name, day) not in self.verdicts:
            dated = day if stage.daily else None
            self.verdicts[stage.name, day] = Verdict(stage.name, dated, *self.examine(stage, day))
        return self.verdicts[stage.name, day]

    def examine(self, stage: Stage, day: date) -> tuple[State, str, bool]:
        lake = self.run.lake
        key = failure_key(stage, day)
        if failure := lake.storage.version(key) and lake.read_json(key):
            return State.FAILED, failure["reason"], False
        sources = [(each, self.verdict(each, when)) for each, when in upstream(self.run, stage, day)]
        # A stage that is built on demand has no column of its own, so its reader shows its failure.
        for producer, source in sources:
            if producer.on_demand and source.state is State.FAILED:
                return State.FAILED, source.cause, True
        missing = self.missing_inputs(self.run, stage, day)
        stamp = read_stamp(lake, stage, day)
        if not stamp:
            return State.NOT_RUN, missing, False
        if reason := staleness(self.run, stage, day, stamp):
            return State.STALE, reason, False
        for _, source in sources:
            if not source.up_to_date:
                return State.STALE, source.cause, True
        remarks = [f"{missing}.", *stamp.notes] if missing else stamp.notes
        return State.MISSING_INPUT if missing else State.DONE, " ".join(remarks), False


def stamped_days(lake: Lake, stage: Stage) -> list[date]:
    """The days for which a stage has been built, or has failed."""
    names = (
        name for kind in ("stamps", "failures") for name in lake.storage.names(f"{STATE}/{kind}", ".json")
    )
    return sorted(
        {date.fromisoformat(name.split(".")[1]) for name in names if name.startswith(f"{stage.name}.")}
    )
