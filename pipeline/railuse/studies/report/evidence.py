"""What the feeds hold for the report's days, and so what can be known and what cannot."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime

from railuse.clock import UK
from railuse.engine.workspace import Workspace
from railuse.lake.schema import Table
from railuse.lake.store import Lake
from railuse.pages.page import Unknown
from railuse.pages.words import listed

FEW_OPERATORS = 4

NO_PLAN = (
    "there is no timetable for these days, and the other feeds say where trains went, not when they were due"
)
NO_RUNNING = "these days have neither TD nor TRUST, so only the plan is known"
NO_TRACK = "no train could be routed, which needs both a track model and location coordinates"
NOT_BUILT = "this lake has not built it for these days, which `railuse run` will do"


@dataclass(frozen=True)
class Evidence:
    days: Sequence[date]
    planned_days: int
    running_days: int
    td_days: int
    trust_days: int
    routed: bool
    partial: bool  # days with running data have hours that were not recorded
    only_operators: str | None  # whose trains the timetable holds, if it is plainly not the whole railway's
    unbuilt: frozenset[Table]

    @property
    def no_plan(self) -> str | None:
        return None if self.planned_days else NO_PLAN

    @property
    def no_running(self) -> str | None:
        return None if self.running_days else NO_RUNNING

    @property
    def no_lateness(self) -> str | None:
        return self.no_plan or self.no_running

    @property
    def lacks(self) -> str:
        """`no_lateness` in a few words."""
        return "no timetable" if self.no_plan else "no running data" if self.no_running else ""

    def no_layer(self, table: Table) -> str | None:
        return NOT_BUILT if table in self.unbuilt else None if self.routed else NO_TRACK

    @property
    def clock(self) -> str:
        """How to write a time: with its date only if there are several."""
        return "%a %-d %b %H:%M" if len(self.days) > 1 else "%H:%M"

    @property
    def kind(self) -> str:
        """Of the capacity figures that are shown."""
        return "planned" if self.planned_days else "actual"

    @property
    def a_day(self) -> str:
        return " a day" if len(self.days) > 1 else ""


def unknown(subject: str, reason: str) -> Unknown:
    return Unknown(f"{subject} cannot be known: {reason}.")


def gather_evidence(work: Workspace, lake: Lake, days: Sequence[date]) -> Evidence:
    (found,) = work.records("""
        SELECT count(*) FILTER (planned) AS planned_days, count(*) FILTER (running) AS running_days,
            count(*) FILTER (td) AS td_days, count(*) FILTER (trust) AS trust_days,
            EXISTS (FROM utilisation) AS routed, EXISTS (FROM compared_hours WHERE partial) AS partial
        FROM day_feeds""")
    operators = dict(work.rows("FROM report_operators"))
    # Freight, which runs as ZZ, is only in the extract of all operators.
    few = 0 < len(operators) <= FEW_OPERATORS and "ZZ" not in operators
    only = listed(list(operators.values())) if few else None
    unbuilt = frozenset(
        table for table in work.graph.inputs if not any(lake.keys(table, day) for day in days)
    )
    return Evidence(days, only_operators=only, unbuilt=unbuilt, **found)


def feeds_in_words(work: Workspace, known: Evidence) -> str:
    """Which feeds the days have, which are missing, and what follows from that."""
    has = {"the timetable": known.planned_days, "TRUST": known.trust_days, "TD": known.td_days}
    total = len(known.days)
    held = [
        name if days == total else f"{name} (on {days} of {total} days)" for name, days in has.items() if days
    ]
    sentences = [f"From {listed(held)}."] if held else []
    if not known.planned_days:
        sentences.append("There is no timetable, so there are no planned figures, lateness or operators.")
    if not known.running_days:
        sentences.append("There is no TD or TRUST, so nothing is known of what ran.")
    elif not known.td_days:
        sentences.append("There is no TD, so which of several parallel tracks a train took is inferred.")
    elif not known.trust_days:
        sentences.append("There is no TRUST, so cancellations are not known.")
    sentences += [gaps_in_words(**feed, dated=total > 1) for feed in work.records("FROM whole_feed_gaps")]
    if known.only_operators:
        sentences.append(
            f"The timetable has only {known.only_operators}: shared lines are fuller than shown."
        )
    return " ".join(sentences)


def gaps_in_words(
    feed: str, gaps: int, hours: float, start: datetime, finish: datetime, *, dated: bool
) -> str:
    if gaps > 1:
        return f"{feed} has {gaps:,} gaps, of {hours:,.1f} hours in all."
    first, last = (f"{time.astimezone(UK):%H:%M}" for time in (start, finish))
    day = f" on {start.astimezone(UK):%a %d %b}" * dated
    if last == "00:00":
        return f"The {feed} recording ends at {first}{day}."
    if first == "00:00":
        return f"The {feed} recording starts at {last}{day}."
    return f"{feed} was not recorded from {first} to {last}{day}."
