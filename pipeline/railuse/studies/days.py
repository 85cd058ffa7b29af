"""Which days of a lake a question can be put to, and what must be said of the others."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

from railuse.clock import span, spans
from railuse.engine.runner import Run, read_stamp
from railuse.engine.status import Judge
from railuse.engine.workspace import open_workspace
from railuse.errors import RailuseError
from railuse.lake.database import Connection, create_view
from railuse.lake.schema import Table
from railuse.lake.store import Lake
from railuse.settings import Settings, load_settings
from railuse.stages.catalogue import PRODUCERS, STAGES
from railuse.stages.speeds.tables import DAY_LINK_SPEEDS, LEG_SLACK
from railuse.stages.trains.tables import TRAINS
from railuse.studies.graphs import OTHER_TRACK


@dataclass(frozen=True)
class Days:
    """The days to read, and those that a reader must name: print `notes`, and put them on any page."""

    used: list[date]
    stale: dict[date, str]  # with the reason
    other_track: list[date]  # stale days whose links are not those of the lake's track model
    empty: list[date]  # built, but with no train
    unbuilt: list[date]

    @property
    def notes(self) -> list[str]:
        def left_out(days: Sequence[date]) -> str:
            return "" if days[0] in self.used else ", so left out"

        notes = []
        if self.other_track:
            notes.append(
                f"Stale, and built on another track model{left_out(self.other_track)}: "
                f"{spans(self.other_track)}. Rebuild with `railuse run`."
            )
        if rest := [day for day in self.stale if day not in self.other_track]:
            reason = f"{rest[0]}: " * (len(rest) > 1) + self.stale[rest[0]].rstrip(".")
            notes.append(
                f"Stale: {spans(rest)} ({reason}). Figures are as last built; `railuse run` renews them."
            )
        if self.empty:
            notes.append(f"No trains{left_out(self.empty)}: {spans(self.empty)}.")
        if self.unbuilt:
            notes.append(f"Not built, so left out: {spans(self.unbuilt)}.")
        return notes


def built_days(lake: Lake, table: Table, days: Sequence[date] | None) -> list[date]:
    """Those of `days` that the table has, or with no `days` all that it has. There must be one."""
    built = lake.days(table)
    found = built if days is None else sorted(set(built) & set(days))
    if not found:
        has = f"It has {span(built)}." if built else "It has no days yet."
        command = "railuse slack" if table in (LEG_SLACK, DAY_LINK_SPEEDS) else "railuse run"
        wanted = f" for {span(days)}" if days else ""
        raise RailuseError(f"{lake.root}: no {table.name}{wanted}. {has} Build days with `{command}`.")
    return found


def read_days(
    lake: Lake,
    tables: Sequence[Table],
    asked: Sequence[date] | None,
    settings: Settings | None = None,
    *,
    latest: int | None = None,
    keep_all: bool = False,
) -> Days:
    """Judge the days `asked` for, or else every day that the first of `tables` has, or the `latest` few.

    Days with no trains are left out, since they would count as zeros. So are days on another track model,
    if `tables` has links or shapes. Other stale days are kept: a lake from another release, or built with
    other settings, is still worth reading. A reader that hands on rows as stored can `keep_all`.
    """
    built = built_days(lake, tables[0], asked)
    unbuilt = sorted(set(asked or ()) - set(built))
    # What was received can be neither stale nor short of trains.
    made = [table for table in tables if table.name in PRODUCERS]
    empty = days_without_trains(lake, built) if made else []
    if latest and (recent := [day for day in built if day not in empty][-latest:]):
        built, empty = ([day for day in days if day >= recent[0]] for days in (built, empty))
    stale = stale_days(lake, made, built, settings or load_settings())
    other_track = days_on_other_track(lake, list(stale)) if any(map(lies_on_track, made)) else []
    used = built if keep_all else [day for day in built if day not in empty and day not in other_track]
    # A day that is stale may be empty for that very reason, so it is named as both.
    days = Days(used, stale, other_track, empty, unbuilt)
    if not used:
        raise RailuseError(
            f"{lake.root}: no day of {span(asked or built)} can be used. {' '.join(days.notes)}"
        )
    return days


def show_days(
    db: Connection, lake: Lake, table: Table, days: Sequence[date], name: str | None = None
) -> None:
    """For a graph whose inputs have different days. A table that is not daily is shown whole."""
    files = [file for day in days for file in lake.files(table, day)] if table.daily else lake.files(table)
    create_view(db, table, files, name)


def lies_on_track(table: Table) -> bool:
    return table.has_geometry or any(column.name == "link_id" for column in table.columns)


def stale_days(
    lake: Lake, tables: Sequence[Table], days: Sequence[date], settings: Settings
) -> dict[date, str]:
    judge = Judge(Run(lake, settings, STAGES))
    producers = {PRODUCERS[table.name] for table in tables}
    # A stage that is built on demand has only some days, and the others are not the worse for that.
    has = {stage: set(lake.days(stage.outputs[0])) for stage in producers if stage.on_demand}
    stale = {}
    for day in days:
        stages = [stage for stage in STAGES if stage in producers and day in has.get(stage, [day])]
        verdicts = (judge.verdict(stage, day) if stage.daily else judge.verdict(stage) for stage in stages)
        if fault := next((verdict for verdict in verdicts if not verdict.up_to_date), None):
            stale[day] = fault.cause.replace(f" for {day}", "")
    return stale


def days_without_trains(lake: Lake, days: Sequence[date]) -> list[date]:
    """By the builds' records, so that no day's data is fetched."""
    stamps = {day: read_stamp(lake, PRODUCERS[TRAINS.name], day) for day in days}
    return [day for day, stamp in stamps.items() if stamp and not stamp.rows.get(TRAINS.name)]


def days_on_other_track(lake: Lake, days: Sequence[date]) -> list[date]:
    """By the links themselves: a new release of railuse may rewrite `track_links` and move no track."""
    if not days:
        return []
    with open_workspace(lake, OTHER_TRACK, days) as work:
        return work.column("FROM days_on_other_track").to_pylist()
