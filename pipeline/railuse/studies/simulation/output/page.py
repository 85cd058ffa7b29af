"""A scenario's HTML page: the plans side by side, with curves, a map and a train graph."""

from pathlib import Path
from typing import Any

import numpy as np
import shapely

from railuse.pages.page import PALETTE, Drawing, Grid, Section, write_page
from railuse.studies.simulation.output import train_graph
from railuse.studies.simulation.output.summary import DELAY_HEADINGS, PLAN_TITLES, Summary, plan_rows
from railuse.studies.simulation.railway.places import link_lines
from railuse.studies.simulation.study import Study

SCRIPT = Path(__file__).with_name("page.js")
LATENESS_BANDS = (0, 5, 15, 30, 60)  # minutes
MAP_DETAIL = 2000  # the map's width over the smallest bend that it keeps
LABELS = 12
TRAIN_HEADINGS = ("Plan", "Headcode", "UID", "Booked", "From", "To", "Status", *DELAY_HEADINGS)
MOST_DELAYED = "FROM affected_trains WHERE plan = 'no_action' AND status = 'delayed' LIMIT 15"
ADVICE_HEADINGS = ("Plan", "Time", "Place", "Signal", "Hold", "Send first", "Wait min", "Saves min")
ADVICE = """
    SELECT plan, time, place, signal, hold_headcode, first_headcode, round(hold_s / 60, 1),
        round(saved_minutes, 1)
    FROM whatif_advice"""


def curves(study: Study) -> list[Any]:
    select = """
        SELECT list(primary_minutes ORDER BY time), list(reactionary_minutes ORDER BY time),
            list(late_trains ORDER BY time)
        FROM whatif_curves WHERE plan = $plan"""
    return [study.day.work.rows(select, plan=name)[0] for name in study.plans]


def spread_map(study: Study) -> dict[str, Any]:
    """Every link used in the area that the delay reaches, and the band that each plan puts it in."""
    day, site = study.day, study.site
    spread = day.work.arrays("SELECT plan_number, link, most_late_s FROM link_results")
    xy = np.column_stack([day.links["start_easting_m"], day.links["start_northing_m"]])
    reached = np.vstack([xy[spread["link"]], [site.point.x, site.point.y]])
    margin = max(np.ptp(reached, axis=0).max() / 10, 3000)
    low, high = reached.min(axis=0) - margin, reached.max(axis=0) + margin
    used = np.bincount(day.traversals["arc"] // 2, minlength=len(xy)) > 0
    shown = np.union1d(np.flatnonzero(used & ((xy > low) & (xy < high)).all(axis=1)), spread["link"])
    lines = shapely.simplify(link_lines(day, shown), (high - low).max() / MAP_DETAIL, preserve_topology=False)
    points, link = shapely.get_coordinates(lines, return_index=True)
    bands = np.zeros((len(study.plans), len(shown)), int)
    bands[spread["plan_number"], np.searchsorted(shown, spread["link"])] = np.searchsorted(
        LATENESS_BANDS, spread["most_late_s"] / 60
    )
    labels: list[tuple[str, float, float]] = [(site.name, site.point.x, site.point.y)]
    apart = (high - low).max() / 8
    for name, x, y in day.work.rows("FROM busiest_stops"):
        inside = low[0] < x < high[0] and low[1] < y < high[1]
        if inside and len(labels) < LABELS and all(np.hypot(x - a, y - b) > apart for _, a, b in labels):
            labels.append((name, x, y))
    return {
        "points": points.round().astype(int).T.tolist(),
        "counts": np.bincount(link, minlength=len(shown)).tolist(),
        "bands": bands.tolist(),
        "limits": LATENESS_BANDS,
        "labels": labels,
    }


def graph(study: Study) -> dict[str, Any] | None:
    route = train_graph.choose_route(study)
    if route is None or len(route.calls) < 2:
        return None
    work, time = study.day.work, study.events.time
    select = """
        SELECT call, coalesce(name, tiploc) FROM simulated_calls LEFT JOIN locations USING (tiploc)
        WHERE list_contains($calls, call) ORDER BY call"""
    places = work.rows(select, calls=route.calls.tolist())
    names = work.rows("SELECT concat_ws(' ', headcode, train_uid) FROM simulated_trains ORDER BY train")
    position = route.position_m[study.day.calls["location"]]
    runs, outcomes = train_graph.stretches(study, route), [plan.outcome for plan in study.plans.values()]
    return {
        "places": [(round(position[call]), name) for call, name in places],
        "blocked": route.blocked_m,
        "window": train_graph.shown_times(study),
        "trains": [names[train][0] for train, _, _ in runs],
        "planned": [(time[span].tolist(), at.astype(int).tolist()) for _, span, at in runs],
        "lines": [
            [train_graph.line(study, each, *run).astype(int).tolist() for run in runs] for each in outcomes
        ],
        "late": [[int(each.delay[span].max()) for _, span, _ in runs] for each in outcomes],
    }


def write_scenario_page(file: Path, study: Study, summary: Summary) -> None:
    common = {
        "start": study.question.start_time().timestamp(),
        "seconds": study.question.seconds,
        "plans": [PLAN_TITLES[name] for name in study.plans],
        "palette": PALETTE,
    }
    sections = [
        Section("Plans", [summary.table, *summary.notes]),
        *([Section("Advice", [Grid(ADVICE_HEADINGS, plan_rows(study, ADVICE))])] if summary.advice else []),
        Section(
            "Delay over time",
            [
                "Primary delay is lost at the blockage, which lasts for the shaded time. "
                "Reactionary delay is lost waiting for other trains.",
                Drawing(SCRIPT, "drawCurves", common | {"curves": curves(study)}),
            ],
        ),
        Section(
            "Spread",
            [
                "Each link is coloured by the latest train over it.",
                Drawing(SCRIPT, "drawMap", common | spread_map(study)),
            ],
        ),
    ]
    if lines := graph(study):
        text = "Trains along the route through the blockage. Point at a line for the train."
        sections.append(Section("Train graph", [text, Drawing(SCRIPT, "drawTrainGraph", common | lines)]))
    if cancelled := plan_rows(study, "FROM affected_trains WHERE status != 'delayed'"):
        sections.append(Section("Cancellations", [Grid(TRAIN_HEADINGS, cancelled)]))
    if delayed := plan_rows(study, MOST_DELAYED):
        sections.append(Section("Most delayed", [Grid(TRAIN_HEADINGS, delayed)]))
    subtitle = "A simulation over the day's planned paths. Times are UK times."
    write_page(file, summary.title, sections, subtitle, summary.warnings)
