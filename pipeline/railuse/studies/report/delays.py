"""The report's sections on where time was lost."""

from typing import Any

from railuse.engine.workspace import Workspace
from railuse.pages.page import PALETTE, Aside, Drawing, Tile
from railuse.pages.words import counted
from railuse.studies.report.evidence import Evidence, unknown
from railuse.studies.report.parts import SCRIPT, Subject, table_of


def evidence_in_words(work: Workspace, known: Evidence) -> Aside:
    """What the causes were worked out from, and what they cannot see."""
    ((td, trust),) = work.rows("""
        SELECT count(*) FILTER (evidence = 'td'), count(*) FILTER (evidence = 'trust')
        FROM (SELECT evidence FROM initial_delays UNION ALL SELECT evidence FROM knock_on)""")
    times = (
        "times at timing points, which are mostly whole minutes: losses under two minutes are "
        "missed, so knock-on is a lower bound"
    )
    if td and trust:
        basis = f"TD's berth steps for {td / (td + trust):.1%} of losses, and for the rest from {times}"
    else:
        basis = "TD's berth steps" if known.td_days and not trust else f"TRUST's {times}"
    absent = (
        f"The timetable has only {known.only_operators}"
        if known.only_operators
        else "Only trains in the feeds can be blamed"
    )
    return Aside(
        f"Causes are worked out from {basis}. {absent}, so a loss that nothing explains may be a "
        "wait for an absent operator's train."
    )


def train_graphs(work: Workspace, incidents: list[dict[str, Any]]) -> Drawing:
    ids = [incident["incident_id"] for incident in incidents]
    work.bind(ids=ids)
    graphs: dict[str, dict[str, Any]] = {
        each["incident_id"]: {"title": f"{each['place']}, {each['start']}", "runs": []} for each in incidents
    }
    for route in work.records("""
        SELECT incident_id, from_s, to_s, start_s, end_s,
            list([km::TEXT, name] ORDER BY km, name) FILTER (name IS NOT NULL) AS places
        FROM incident_routes GROUP BY ALL"""):
        graphs[route.pop("incident_id")] |= route
    for run in work.records("FROM incident_runs"):
        graphs[run.pop("incident_id")]["runs"].append(run)
    return Drawing(SCRIPT, "incidentGraphs", {"graphs": graphs, "first": ids[0], "palette": PALETTE})


def incidents(work: Workspace, known: Evidence) -> Subject:
    rows = work.records("FROM worst_incidents")
    if not rows and (reason := known.no_lateness):
        tile = Tile("Incidents", None, known.lacks)
        return Subject("Incidents", [unknown("Incidents", reason)], [tile])
    if not rows:
        tile = Tile("Incidents", "None", "found in the running data")
        return Subject("Incidents", ["No incident was found.", evidence_in_words(work, known)], [tile])
    ((count, minutes),) = work.rows(
        "SELECT count(*), sum(primary_minutes + reactionary_minutes) FROM incidents"
    )
    worst = [
        f"{row['place']} from {row['start']} ({row['total_min']:,} min, {counted(row['trains'], 'train')})"
        for row in rows[:3]
    ]
    parts = [
        "Large losses of time that no other train explains, the costliest first. Choose a row for its "
        "train graph.",
        table_of(rows),
        train_graphs(work, rows),
        evidence_in_words(work, known),
    ]
    caution = " Any may be a wait for another operator's train." * bool(known.only_operators)
    tile = Tile("Incidents", f"{count:,}", f"costing {counted(round(minutes), 'minute')} of delay")
    return Subject("Incidents", parts, [tile], {"Worst incidents": f"{'; '.join(worst)}.{caution}"})


def knock_on(work: Workspace, known: Evidence) -> Subject:
    incidents_known = not known.no_lateness or bool(work.rows("SELECT 1 FROM incidents LIMIT 1"))
    causes = work.records("FROM knock_on_totals", incidents_known=incidents_known)
    if not causes and (reason := known.no_lateness):
        return Subject("Knock-on delay", [unknown("Knock-on delay", reason)])
    basis = evidence_in_words(work, known)
    if not causes:
        return Subject("Knock-on delay", ["No train was seen to wait for another.", basis])
    spread = table_of(work.records("FROM initial_delay_totals"), "None spread to another train.")
    parts = [table_of(causes), "The initial delays that cost other trains most:", spread, basis]
    return Subject("Knock-on delay", parts)


def small_delays(work: Workspace, known: Evidence) -> Subject:
    timed = work.rows("SELECT 1 FROM section_delays LIMIT 1")
    if reason := known.no_lateness or (None if timed else "no train was timed at two points in a row"):
        return Subject("Small delays", [unknown("Small delays", reason)])
    parts = [
        "The sections and stations that keep losing time in amounts too small to be attributed, and the "
        "extra seconds in the timetable that would cure each.",
        table_of(
            work.records("FROM worst_losing_places"),
            "Nowhere loses time consistently enough to tell from these days.",
        ),
    ]
    return Subject("Small delays", parts)
