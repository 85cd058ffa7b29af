"""The report's sections on the busiest and fullest lines and platforms."""

from railuse.engine.workspace import Workspace
from railuse.pages.page import Aside, Tile, Unknown
from railuse.stages.capacity.tables import CAPACITY
from railuse.stages.corridors.tables import CORRIDOR_USE
from railuse.stages.platforms.tables import PLATFORM_USE
from railuse.studies.report.evidence import NOT_BUILT, Evidence, unknown
from railuse.studies.report.parts import Subject, table_of


def busiest(work: Workspace, known: Evidence) -> Subject:
    partial = known.partial or known.running_days < known.planned_days
    rows = work.records("FROM busiest_corridors", partial=partial)
    if reason := known.no_layer(CORRIDOR_USE) or (
        None if rows else "no train was routed between two named places"
    ):
        return Subject("Busiest", [unknown("Trains by corridor", reason)])
    parts = [
        f"Trains{known.a_day} between stations and junctions, with both directions and all tracks added.",
        table_of(rows),
    ]
    if known.a_day:
        parts.append(Aside("Each mean is over the days on which that corridor has trains."))
    if known.no_running:
        parts.append(unknown("What ran", known.no_running))
    elif known.no_plan:
        parts.append(unknown("What was planned", known.no_plan))
    elif rows[0]["planned_while_recorded"] is not None:
        parts.append(
            Aside(
                "The last two columns are like for like: both count only the hours that were fully recorded."
            )
        )
    return Subject("Busiest", parts)


def fullest(work: Workspace, known: Evidence) -> Subject:
    rows = work.records("FROM fullest_places")
    if reason := known.no_layer(CAPACITY) or (None if rows else "no section of line has a train"):
        tile = Tile("Fullest hour", None, "no capacity figures")
        return Subject("Fullest", [unknown("Capacity", reason)], [tile])
    parts = [
        f"The fullest {known.kind} hour of each place.",
        table_of(rows),
        Aside(
            "Capacity used is the share of an hour that its trains take when pushed as close as the signals "
            "allow, plus a margin for reliability (UIC 406). Over 100% means less margin than the leaflet "
            "recommends. A dash means that no train was seen there in that hour, or that it was not recorded."
        ),
    ]
    if any((row["line"] or "").endswith("*") for row in rows):
        parts.insert(
            2,
            Unknown(
                "* Which of the parallel tracks these trains take cannot be known, since neither TD nor a "
                "line code says. They are judged together, and the trains shown are those routed over one."
            ),
        )
    used = f"{known.kind}_use_pct"
    named = [f"{row['place']} ({row[used]}% from {row['hour_from']})" for row in rows[:3]]
    tile = Tile("Fullest hour", f"{rows[0][used]}%", f"used, with the UIC margin: {rows[0]['place']}")
    return Subject("Fullest", parts, [tile], {"Fullest": f"{'; '.join(named)}."})


def platforms(work: Workspace, known: Evidence) -> Subject:
    rows = work.records("FROM busiest_platforms", days=max(known.planned_days, 1))
    reason = NOT_BUILT if PLATFORM_USE in known.unbuilt else known.no_plan
    if reason := reason or (None if rows else "the timetable books no platforms"):
        return Subject("Platforms", [unknown("Platform use", reason)])
    method = Aside(
        "A unit holds its platform from its arrival until its next working leaves. Workings come from the "
        "timetable's associations where it has them, and are otherwise inferred. Platforms are as booked."
    )
    caption = f"The platforms that the plan holds for longest{known.a_day}."
    return Subject("Platforms", [caption, table_of(rows), method])
