"""What advice is worth when it is given for the wrong position. Two drivers are tried on the same errors.

One holds the advised speed whatever the gradient really is (Hamid, 4.5.1), so keeps time and pays in energy.
The other begins each coast when told to (4.5.2), and arrives early or late. Both stop in the right place.
"""

from dataclasses import dataclass

import numpy as np
from numba import njit

from railuse.arrays import Columns, last_marked
from railuse.stages.speeds.course import Course, Route, slope_force
from railuse.stages.speeds.dynamics import JOULES_PER_KWH, Forces, Running, drawn, forces, run
from railuse.studies.driving.position_error import ErrorModel, trial_rng

RESUME_SHARE = 0.8  # a driver who has coasted down to this share of the advised speed takes power again


@dataclass(frozen=True)
class Trials:
    model: ErrorModel
    count: int
    seed: int = 0


@njit(cache=True, nogil=True)
def _joules(train: Forces, force_n: np.ndarray, speed: np.ndarray, metres: np.ndarray) -> float:
    total = 0.0
    for i in range(len(metres)):
        total += drawn(train, force_n[i], speed[i]) * metres[i]
    return total


def holding_speed_kwh(route: Route, course: Course, advised: Running, error_m: np.ndarray) -> float:
    middle = course.position_m[:-1] + course.step_m / 2
    force = advised.force_n + slope_force(route, course.stock, middle - error_m[:-1]) - course.slope_n
    speed = np.sqrt(advised.kinetic[1:] + advised.kinetic[:-1])
    return _joules(forces(course.stock), force, speed, course.step_m) / JOULES_PER_KWH


def following_coasts(course: Course, advised: Running, error_m: np.ndarray) -> Running:
    coasts = advised.aim == 0
    aim = advised.aim[last_marked(~coasts, np.zeros(len(coasts)))]
    reported, earliest = course.position_m + error_m, 0
    for start, end in np.flatnonzero(np.diff(coasts, prepend=False, append=False)).reshape(-1, 2):
        earliest = max(earliest, course.stops[np.searchsorted(course.stops, start) - 1] + 1)
        told = np.flatnonzero(reported[earliest:end] >= course.position_m[start])
        if len(told):
            coast = slice(earliest + told[0], end)
            aim[coast] = advised.kinetic[1:][coast] * RESUME_SHARE**2
        earliest = end
    return run(course, advised.ceiling, aim)


def run_trials(
    route: Route, course: Course, advised: Running, flat_out_kwh: float, trials: Trials, signals_m: np.ndarray
) -> Columns:
    """The columns of `drive_trials`. A point is one per cent of the energy used flat out."""
    rows = []
    for trial in range(trials.count):
        error = trials.model.along(
            trial_rng(trials.seed, trial), course.position_m, advised.speed_ms, signals_m
        )
        followed = following_coasts(course, advised, error)
        holding = holding_speed_kwh(route, course, advised, error)
        rows.append((np.abs(error).mean(), holding, followed.kwh, followed.seconds - advised.seconds))
    error_m, holding_kwh, coasting_kwh, lateness_s = np.array(rows).T
    points = 100 / abs(flat_out_kwh)
    return {
        "trial": np.arange(1, trials.count + 1),
        "mean_error_m": error_m,
        "saving_lost_points": points * (holding_kwh - advised.kwh),
        "coasting_saving_lost_points": points * (coasting_kwh - advised.kwh),
        "lateness_s": lateness_s,
    }
