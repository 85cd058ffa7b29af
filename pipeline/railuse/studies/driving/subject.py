"""What is to be driven: a train of the lake, or stock and a path from files."""

from dataclasses import dataclass, field, replace
from datetime import date
from pathlib import Path

import numpy as np

from railuse.arrays import Columns, rows_of
from railuse.errors import RailuseError
from railuse.lake.store import Lake
from railuse.settings import Settings
from railuse.stages.routing.tables import TRAVERSALS
from railuse.stages.speeds.course import Route
from railuse.stages.speeds.journeys import Journey, journeys
from railuse.stages.speeds.stock import KMH, Stock
from railuse.stages.trains.tables import TRAINS
from railuse.studies.days import read_days
from railuse.studies.driving.layers import OSM_CREDIT, open_with_speeds
from railuse.studies.outputs import file_name
from railuse.studies.train.search import find_train

TIMES = ("planned_arrival", "planned_departure", "actual_arrival", "actual_departure")
SOURCES = {
    "user": "from your list",
    "osm": "from OpenStreetMap",
    "timetable": "estimated from the timetable",
    "none": "unknown, and taken as the train's top speed",
}
SHORT_PATH_M = 500


@dataclass(frozen=True)
class Subject:
    name: str  # for its folder
    title: str
    stock: Stock
    route: Route
    points: Columns  # `name`, `position_m`, `stops`, and each of TIMES in seconds or NaN
    source: np.ndarray  # of the speed of each stretch of the route
    basis: list[str]  # where the speeds and gradients come from
    notes: list[str]  # warnings
    signals_m: np.ndarray = field(default_factory=lambda: np.zeros(0))
    passes: np.ndarray = field(default_factory=lambda: np.zeros((0, 2)))  # metres and seconds, as TD saw it

    @property
    def planned_s(self) -> np.ndarray:
        """Of each leg between timing points."""
        return self.points["planned_arrival"][1:] - self.points["planned_departure"][:-1]

    @property
    def timetabled(self) -> bool:
        return bool(np.isfinite(self.planned_s).all())


def from_files(stock: Stock, route: Route, file: Path) -> Subject:
    position = np.unique([0, *route.stops_m, route.length_m])
    names = ["Start", *(f"Stop {n}" for n in range(1, len(position) - 1)), "End"]
    points = {"name": np.array(names), "position_m": position, "stops": np.ones(len(names), bool)}
    points |= dict.fromkeys(TIMES, np.full(len(names), np.nan))
    basis = [f"Speeds and gradients are from {file.name}."]
    if not route.gradient_permille.any():
        basis.append("It has no gradients, so the line is level.")
    notes = []
    if route.length_m < SHORT_PATH_M:
        notes.append(f"{file}: the path is only {route.length_m:g} m long. Check that its units are metres.")
    if route.limit_ms.max() < 50 * KMH:
        notes.append(f"{file}: no limit is over {route.limit_ms.max() / KMH:g} km/h. Check the units.")
    source = np.full(len(route.limit_ms), "file")
    return Subject(
        file_name(file.stem), f"{stock.name} on {file.name}", stock, route, points, source, basis, notes
    )


def describe_line(journey: Journey) -> list[str]:
    def share(chosen: np.ndarray) -> str:
        percent = 100 * np.average(chosen, weights=np.diff(journey.route.edges_m))
        return f"{percent:.0f}%" if percent >= 1 else "under 1%"

    speeds = [
        f"{share(journey.source == name)} {words}"
        for name, words in SOURCES.items()
        if name in journey.source
    ]
    gradients = "No gradients are given, so the line is taken to be level."
    if journey.surveyed.any():
        gradients = f"Gradients are given for {share(journey.surveyed)} of the route; any rest is level."
    return [f"Line speeds: {'; '.join(speeds)}.", gradients, *[OSM_CREDIT] * ("osm" in journey.source)]


def describe_faults(journey: Journey, calls: Columns, names: np.ndarray) -> list[str]:
    notes = []
    if len(names) < len(calls["seq"]):
        notes.append(f"Only {names[0]} to {names[-1]} is on the track model, so the rest is left out.")
    if not journey.placed.all():
        notes.append(f"Not on the path, so placed by planned times: {', '.join(names[~journey.placed])}.")
    if journey.broken.any():
        notes.append(
            f"The path has a gap after {', '.join(names[:-1][journey.broken])}, so its times are too short."
        )
    return notes


def signal_passes(journey: Journey, seen: Columns) -> np.ndarray:
    """The actual path may differ from the planned, so the two are matched at their timing points."""
    shared = np.isin(seen["call_seq"], journey.seq)
    if shared.sum() < 2:
        return np.zeros((0, 2))
    planned_m = journey.call_m[np.searchsorted(journey.seq, seen["call_seq"][shared])]
    position = np.interp(seen["distance_m"], seen["distance_m"][shared], planned_m, np.nan, np.nan)
    passes = np.column_stack([position, seen["time_s"]])[seen["signal"]]
    return passes[np.isfinite(passes).all(axis=1)]


def from_lake(lake: Lake, settings: Settings, code: str, day: date, stock: Stock | None) -> Subject:
    days = read_days(lake, [TRAVERSALS, TRAINS], [day], settings)
    with open_with_speeds(lake, settings, day) as work:
        train_id, description = find_train(work, code, day)
        work.bind(train_id=train_id)
        journey = next(journeys(work, settings.driving), None)
        calls, passed = work.arrays("FROM driven_calls"), work.arrays("FROM passed_points")
    if journey is None:
        raise RailuseError(
            f"{train_id} has no planned path to drive: it has no schedule, or no two of its timing points "
            "are on the track model."
        )
    points = rows_of(calls, np.isin(calls["seq"], journey.seq)) | {
        "position_m": journey.call_m,
        "stops": journey.stops,
    }
    signals = passed["distance_m"][passed["signal"] & ~passed["actual"]] - journey.origin_m
    return Subject(
        file_name(train_id),
        f"{description} on {day}",
        stock or replace(journey.stock, efficiency=settings.driving.efficiency),
        journey.route,
        points,
        journey.source,
        describe_line(journey),
        [*days.notes, *describe_faults(journey, calls, points["name"])],
        signals[(signals > 0) & (signals < journey.route.length_m)],
        signal_passes(journey, rows_of(passed, passed["actual"])),
    )
