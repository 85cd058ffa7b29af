"""The page of one drive, and what is said of it in the terminal."""

from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa

from railuse.engine.workspace import Workspace
from railuse.errors import say
from railuse.lake.schema import Table
from railuse.pages.page import PALETTE, Drawing, Grid, Section, write_page
from railuse.pages.rows import show
from railuse.pages.words import plain_label
from railuse.stages.speeds.dynamics import Running
from railuse.stages.speeds.stock import KMH, MPH
from railuse.studies.driving.study import Drive
from railuse.studies.driving.subject import Subject
from railuse.studies.driving.tables import DRIVE_ADVICE, DRIVE_LEGS, DRIVE_PROFILE, DRIVE_RUNS

SCRIPT = Path(__file__).with_name("page.js")
CREDIT = (
    "The method follows H. A. Hamid, Using Information Engineering to Understand the Impact of Train "
    "Positioning Uncertainties on Railway Subsystems, PhD thesis, University of Birmingham, 2019."
)
SHORTEST_TIMED_M = 300  # over less, a few seconds' error in a report makes nonsense of the speed
RUNS = """
    SELECT from_name, to_name, COLUMNS('_s$')::INT, round(COLUMNS('_kwh$'), 1) FROM drive_runs ORDER BY seq"""


def speed_unit(subject: Subject) -> tuple[str, float]:
    return ("mph", MPH) if subject.timetabled else ("km/h", KMH)


def minutes_and_seconds(seconds: float | None) -> str | None:
    if seconds is None:
        return None
    minutes, rest = divmod(abs(round(seconds)), 60)
    return f"{'-' * (seconds < 0)}{minutes}:{rest:02}"


def drivings(result: Drive) -> list[tuple[str, Running]]:
    baseline = result.baseline
    factors = f"Three factors (A {baseline.effort:.2f}, B {baseline.braking:.2f}, C {baseline.coasting:.2f})"
    rows = [("Flat out", result.fastest), ("Advised", result.advised), (factors, baseline.running)]
    if result.level_with_baseline is not result.advised:
        rows.append(
            ("Advised, in the longest time that the three factors can use", result.level_with_baseline)
        )
    return rows


def energy_basis(subject: Subject) -> str:
    stock = subject.stock
    regeneration = (
        f"{stock.recovery:.0%} of electric braking regenerated" if stock.recovery else "no regeneration"
    )
    return f"Traction is {stock.efficiency:.0%} efficient, with {regeneration}. Times leave out dwells."


def error_findings(result: Drive) -> list[str]:
    if not result.trials:
        return []
    lost, coasting, late = (
        result.outcomes[name] for name in ("saving_lost_points", "coasting_saving_lost_points", "lateness_s")
    )
    even = " It costs nothing where the gradient never changes." * (
        not np.ptp(result.subject.route.gradient_permille)
    )
    return [
        f"Position error {result.trials.model}, {result.trials.count:,} trials, against a saving of "
        f"{result.saving_pct(result.advised):.1f} points:",
        f"Holding the advised speed keeps time, and loses {lost.mean():z.2f} points "
        f"(worst {lost.max():z.2f}).{even}",
        f"Coasting when told to causes {late.mean():z.1f} s of lateness (worst {late.max():z.1f} s), "
        f"and changes the saving by {-coasting.mean():+z.2f} points (worst {-coasting.max():+z.2f}).",
    ]


def real_speeds(subject: Subject) -> np.ndarray:
    """Rows of start, end and mean speed, between the places where the train was timed."""
    points = subject.points
    events = [
        np.column_stack([points["position_m"], points[f"actual_{each}"]]) for each in ("arrival", "departure")
    ]
    seen = np.concatenate([*events, subject.passes])
    seen = np.unique(seen[np.isfinite(seen[:, 1])], axis=0)
    rows, last = [], 0
    for at in range(1, len(seen)):
        metres, seconds = seen[at] - seen[last]
        if metres >= SHORTEST_TIMED_M and seconds > 0:
            rows.append((seen[last, 0], seen[at, 0], metres / seconds))
        if metres >= SHORTEST_TIMED_M or seen[at, 0] == seen[at - 1, 0]:  # a dwell is no part of the run
            last = at
    return np.array(rows).reshape(-1, 3)


def chart_data(result: Drive, made: dict[Table, pa.Table]) -> dict[str, Any]:
    subject, profile = result.subject, made[DRIVE_PROFILE]
    unit, per_ms = speed_unit(subject)

    def rounded(name: str, scale: float = 1.0, places: int = 1) -> list[float]:
        return (profile[name].to_numpy() / scale).round(places).tolist()

    stops = subject.points["stops"]
    rise = np.diff(subject.route.edges_m) * subject.route.gradient_permille / 1000
    return {
        "unit": unit,
        "palette": PALETTE,
        "km": rounded("position_m", 1000, 3),
        "speeds": {
            name: rounded(f"{name}_ms", per_ms) for name in ("limit", "flat_out", "advised", "baseline")
        },
        "estimated": np.isin(profile["speed_source"].to_numpy(), ["timetable", "none"]).astype(int).tolist(),
        "kwh": {name: rounded(f"{name}_kwh", places=2) for name in ("flat_out", "advised")},
        "phases": [
            [row["mode"], row["from_m"] / 1000, row["to_m"] / 1000] for row in made[DRIVE_ADVICE].to_pylist()
        ],
        "real": (real_speeds(subject) / [1000, 1000, per_ms]).round(3).tolist(),
        "stops": [
            [round(position / 1000, 3), plain_label(name)]
            for position, name in zip(
                subject.points["position_m"][stops], subject.points["name"][stops], strict=True
            )
        ],
        "height": [(subject.route.edges_m / 1000).tolist(), np.append(0, rise.cumsum()).round(1).tolist()]
        if rise.any()
        else None,
    }


def spans_grid(rows: pa.Table) -> Grid:
    times = {"minimum_s": "Minimum", "planned_s": "Planned", "actual_s": "Actual", "advised_s": "Advised"}
    return Grid(
        ["From", "To", "km", *times.values(), "Flat out (kWh)", "Advised (kWh)"],
        [
            [
                row["from_name"],
                row["to_name"],
                round(row["length_m"] / 1000, 1),
                *(minutes_and_seconds(row[name]) for name in times),
                round(row["flat_out_kwh"], 1),
                round(row["advised_kwh"], 1),
            ]
            for row in rows.to_pylist()
        ],
    )


def advice_grid(subject: Subject, phases: pa.Table) -> Grid:
    unit, per_ms = speed_unit(subject)
    position, names = subject.points["position_m"], subject.points["name"]
    rows = []
    for phase in phases.to_pylist():
        passed = np.searchsorted(position, phase["from_m"] + 1) - 1
        speeds = (round(phase[end] / per_ms) for end in ("from_speed_ms", "to_speed_ms"))
        beyond = max(round((phase["from_m"] - position[passed]) / 1000, 2), 0.0)
        rows.append([round(phase["from_m"] / 1000, 2), names[passed], beyond, phase["mode"].title(), *speeds])
    return Grid(["At (km)", "After", "By (km)", "Do", f"From ({unit})", f"To ({unit})"], rows)


def write_drive_page(result: Drive, made: dict[Table, pa.Table], file: Path) -> None:
    subject = result.subject
    energy = Grid(
        ["Driving", "Running time (s)", "Energy (kWh)", "Saving (%)"],
        [
            [name, round(each.seconds, 1), round(each.kwh, 1), round(result.saving_pct(each), 1)]
            for name, each in drivings(result)
        ],
    )
    chart: list[Any] = [Drawing(SCRIPT, "drawDrive", chart_data(result, made))]
    if subject.timetabled:
        chart.append(
            "Real running is the mean speed between reports. Times from TRUST are in whole or half minutes."
            if len(real_speeds(subject))
            else "The real running is unknown: this train was not timed at any two places."
        )
    runs: list[Any] = ["Times are in minutes and seconds.", spans_grid(made[DRIVE_RUNS])]
    if subject.timetabled:
        runs[0] += " Slack is moved between runs to where it saves most, unless booked times are kept."
    sections = {
        "Time and energy": [energy, energy_basis(subject), *subject.basis],
        "Speed": chart,
        "Position error": error_findings(result),
        "Stop to stop": runs,
        "Timing points": [spans_grid(made[DRIVE_LEGS])] * (len(made[DRIVE_LEGS]) > len(made[DRIVE_RUNS])),
        "Advice": [advice_grid(subject, made[DRIVE_ADVICE])],
        "Sources": [f"{subject.stock.name}. {subject.stock.basis}", CREDIT],
    }
    subtitle = f"{subject.stock.name}, {subject.route.length_m / 1000:,.1f} km"
    filled = [Section(title, parts) for title, parts in sections.items() if parts]
    write_page(file, subject.title, filled, subtitle, result.notes)


def show_drive(work: Workspace, result: Drive) -> None:
    subject = result.subject
    say(subject.title, *result.notes)
    show(work.relation(RUNS))
    for name, each in drivings(result):
        saving = f", saving {result.saving_pct(each):z.1f}%" * (each is not result.fastest)
        say(f"{name}: {each.seconds:,.1f} s, {each.kwh:,.1f} kWh{saving}")
    say(
        *error_findings(result),
        f"{subject.stock.name}. {subject.stock.basis}",
        energy_basis(subject),
        *subject.basis,
    )
