"""The figures of docs/driving.md that need no lake: outside cases, the thesis's table, and position error.

    python benchmarks/driving.py CASES

CASES holds `trainruns/` (expected.csv, trains/ and paths/) and `ttobench/` (tracks).
"""

import argparse
import csv
from pathlib import Path

import numpy as np
from scipy.optimize import linprog
from scipy.sparse import bmat, diags_array, eye_array

from railuse.settings.driving import DrivingSettings
from railuse.stages.speeds.course import Course, Route, lay_course
from railuse.stages.speeds.dynamics import JOULES_PER_KWH, Running, flat_out
from railuse.stages.speeds.stock import KMH, SPEEDS_MS, Stock, class_stock, limited_force
from railuse.studies.driving.advice import advise, phases
from railuse.studies.driving.files.read import read_route, read_stock
from railuse.studies.driving.position_error import parse_error
from railuse.studies.driving.study import course_for
from railuse.studies.driving.three_factors import drive_factors, search_factors
from railuse.studies.driving.trials import Trials, run_trials

SETTINGS = DrivingSettings()
CLASS_375 = class_stock("375", SETTINGS)
# Table 4.1: the rise in metres, Tmin, Emax, the factors, the saving in per cent, and the running time.
THESIS = {
    "uphill": (85, 658.1, 172.02, (0.91, 0.5, 0.5), 18.12, 726.4),
    "downhill": (-75, 654.1, 85.83, (1.0, 0.98, 0.72), 35.81, 720.2),
    "level": (0, 659.9, 127.88, (1.0, 1.0, 0.55), 27.98, 730.8),
}
OFFSETS = ("offset:-100", "offset:100"), ("offset:-500", "offset:500")
SENSORS = ("random:100", "gnss", "odometry", "latency:2", "berth:1200")


def saving(fastest: Running, running: Running) -> str:
    return f"{100 - 100 * running.kwh / fastest.kwh:.1f}%"


def print_outside_cases(folder: Path) -> None:
    with (folder / "expected.csv").open() as rows:
        for row in csv.DictReader(rows):
            stock = read_stock(str(folder / "trains" / f"{row['train']}.yaml"), SETTINGS)
            seconds = flat_out(
                course_for(read_route(folder / "paths" / f"{row['path']}.yaml"), stock)
            ).seconds
            over = seconds / float(row["seconds"]) - 1
            print(f"TrainRuns {row['train']} {row['path']}: {seconds:.1f} s, {over:+.2%}")

    effort = np.interp(SPEEDS_MS, [0, 300 * KMH], [450e3, 180e3])
    stock = Stock("OSRD", 850e3, 1.05, 400, 300 * KMH, (5525, 244.8, 13.2192), effort, 0.5, 1)
    course = course_for(Route(np.array([0, 1e4]), np.array([44.4]), np.zeros(1), np.array([6000])), stock)
    print("OSRD, phases begin at", phases(course, flat_out(course))["from_m"])

    force = limited_force(213_900, 3_129_277)
    stock = Stock(
        "ms-eetc", 391e3, 1.06, 0, 140 * KMH, (5854, 74.16, 12.96), force, 5, 0.73, force, force, 0.73
    )
    edges, limits = np.array([0, 25_000, 35_000, 48_531]), np.array([140, 100, 140]) * KMH
    advised = advise(course_for(Route(edges, limits, np.zeros(3), start_ms=1, end_ms=1), stock), 1541)
    print(f"ms-eetc: {advised.kwh:.2f} kWh in {advised.seconds:.2f} s, against 440.14 kWh in 1541 s")


def print_thesis_table() -> None:
    for name, (rise, minimum, most, factors, saved, seconds) in THESIS.items():
        course = course_for(
            Route(np.array([0, 2e4]), np.array([130 * KMH]), np.array([rise / 20])), CLASS_375
        )
        fastest, given = flat_out(course), drive_factors(course, *factors)
        time = fastest.seconds * seconds / minimum
        searched = search_factors(course, time).running
        print(
            f"{name}: {fastest.seconds:.1f} s ({fastest.seconds / minimum - 1:+.1%}), "
            f"{fastest.kwh:.1f} kWh ({fastest.kwh / most - 1:+.1%}). At {seconds / minimum - 1:+.1%} time "
            f"the thesis saves {saved}%, three factors {saving(fastest, searched)}, "
            f"advice {saving(fastest, advise(course, time))}. Its factors save {saving(fastest, given)} "
            f"at {given.seconds / fastest.seconds - 1:+.1%}"
        )


def least_kwh(course: Course, seconds: float) -> float:
    """The optimum over every driving, by linear programs in v^2/2, each drawn about the last one's answer."""
    stock, metres, fastest = course.stock, course.step_m, flat_out(course)
    inertia, (a, b, c), n = stock.mass_kg * stock.rotary_factor, stock.davis, len(metres)
    behind, ahead = eye_array(n, n + 1), eye_array(n, n + 1, k=1)
    mean, kinetic = (behind + ahead) / 2, fastest.kinetic
    tangents, bounds = [], []
    for _ in range(30):
        speed, midway = np.sqrt(2 * kinetic), np.sqrt(2 * mean @ kinetic)
        # Time is convex in v^2/2, so its tangents at every answer so far bound it from below.
        time = 2 * metres / (speed[1:] + speed[:-1])
        slope = (
            diags_array(-time / (speed[1:] + speed[:-1]))
            @ (behind + ahead)
            @ diags_array(1 / np.maximum(speed, 0.1))
        )
        tangents.append([slope, None, -eye_array(n)])
        bounds.append(slope @ kinetic - time)
        force = diags_array(inertia / metres) @ (ahead - behind) + diags_array(b / midway + 2 * c) @ mean
        steady = a + b * midway / 2 + course.slope_n
        effort = np.interp(midway, SPEEDS_MS, stock.effort_n)
        fading = np.interp(midway, SPEEDS_MS, np.gradient(stock.effort_n, SPEEDS_MS)) / midway
        rows = [
            [force / 1000, -eye_array(n), None],
            [(force - diags_array(fading) @ mean) / 1000, None, None],
            [(behind - ahead), None, None],
            [None, None, np.ones((1, n))],
        ]
        limits = [
            -steady / 1000,
            (1.001 * effort - fading * (mean @ kinetic) - steady) / 1000,
            stock.braking_ms2 * metres,
            [seconds],
        ]
        answer = linprog(
            np.concatenate([np.zeros(n + 1), 1000 * metres / stock.efficiency / JOULES_PER_KWH, np.zeros(n)]),
            bmat(rows + tangents),
            np.concatenate(limits + bounds),
            bounds=[*((top / 50, top) for top in fastest.kinetic), *[(0, None)] * (2 * n)],
        )
        kinetic = answer.x[: n + 1]
        speed = np.sqrt(2 * kinetic)
        if (2 * metres / (speed[1:] + speed[:-1])).sum() < seconds + 0.02:
            break
    return answer.fun


def reverse(route: Route) -> Route:
    edges, stops = route.length_m - route.edges_m[::-1], route.length_m - route.stops_m[::-1]
    return Route(edges, route.limit_ms[::-1], -route.gradient_permille[::-1], stops)


def print_profile(name: str, route: Route) -> None:
    course = course_for(route, CLASS_375)
    fastest = flat_out(course)
    baseline = search_factors(course, 1.1 * fastest.seconds).running
    advised = advise(course, 1.1 * fastest.seconds)
    coarse = lay_course(route, CLASS_375, 100)
    time = 1.1 * flat_out(coarse).seconds
    rise = np.diff(route.edges_m) @ route.gradient_permille / 1000
    print(
        f"{name}, {route.length_m / 1000:.0f} km, rising {rise:.0f} m: "
        f"advice saves {saving(fastest, advised)}, "
        f"{advise(coarse, time).kwh / least_kwh(coarse, time) - 1:+.2%} over the optimum. At "
        f"{baseline.seconds / fastest.seconds - 1:+.1%} time, three factors {saving(fastest, baseline)} and "
        f"advice {saving(fastest, advise(course, baseline.seconds))}"
    )
    for label, running in (("advice", advised), ("three factors", baseline)):
        found = []
        for models in (*OFFSETS, *((each,) for each in SENSORS)):
            trials = [Trials(parse_error(each), 1 if len(models) > 1 else 100) for each in models]
            runs = [run_trials(route, course, running, fastest.kwh, each, np.zeros(0)) for each in trials]
            lost, late = (
                max(each[key].mean() for each in runs) for key in ("saving_lost_points", "lateness_s")
            )
            found.append(f"{models[-1]} {lost:.1f}" + f" ({late:.1f} s)" * (running is advised))
            if running is baseline and models is OFFSETS[-1]:
                break
        print(f"  points lost by {label}:", ", ".join(found))


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("cases", type=Path)
    cases = parser.parse_args().cases
    print_outside_cases(cases / "trainruns")
    print_thesis_table()
    for file in sorted(cases.glob("ttobench/*.json")):
        print_profile(file.stem, read_route(file))
        print_profile(f"{file.stem} reversed", reverse(read_route(file)))


if __name__ == "__main__":
    main()
