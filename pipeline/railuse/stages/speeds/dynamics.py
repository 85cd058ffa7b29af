"""How a train moves, in separable passes: the ceiling that limits and braking set, then a run beneath it.

The loops work in `kinetic` energy for each kilogram, half the square of the speed, which a steady force
changes evenly with distance. A driver is an `aim` for each step: below that energy, power is applied. No aim
is coasting, and an endless one is full effort.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numba import njit

from railuse.errors import RailuseError
from railuse.stages.speeds.course import Course
from railuse.stages.speeds.stock import GRAVITY, SPEED_STEP_MS, SPEEDS_MS, Stock

JOULES_PER_KWH = 3.6e6
EFFORT, BRAKE, ELECTRIC_BRAKE = range(3)
AMPLE_N = 1e12


class Forces(NamedTuple):
    """A Stock as the compiled loops take it."""

    inertia_kg: float
    a: float
    b: float
    c: float
    efficiency: float
    recovery: float
    most_n: np.ndarray  # a row for each of EFFORT, BRAKE and ELECTRIC_BRAKE


@dataclass(frozen=True)
class Running:
    """One way of driving a course."""

    aim: np.ndarray  # by step
    ceiling: np.ndarray  # at the ends of the steps
    kinetic: np.ndarray  # likewise
    step_s: np.ndarray  # by step; endless where the train stalls
    step_j: np.ndarray  # drawn, less what is regenerated
    force_n: np.ndarray  # traction if positive, braking if negative

    @property
    def speed_ms(self) -> np.ndarray:
        return np.sqrt(2 * self.kinetic)

    @property
    def time_s(self) -> np.ndarray:
        return np.append(0, np.cumsum(self.step_s))

    @property
    def energy_kwh(self) -> np.ndarray:
        return np.append(0, np.cumsum(self.step_j)) / JOULES_PER_KWH

    @property
    def seconds(self) -> float:
        return float(self.step_s.sum())

    @property
    def kwh(self) -> float:
        return float(self.step_j.sum()) / JOULES_PER_KWH


def forces(stock: Stock) -> Forces:
    most = np.empty((3, len(SPEEDS_MS)))
    most[EFFORT] = stock.effort_n
    most[BRAKE] = AMPLE_N if stock.brake_n is None else stock.brake_n
    most[ELECTRIC_BRAKE] = stock.effort_n if stock.electric_brake_n is None else stock.electric_brake_n
    figures = stock.mass_kg * stock.rotary_factor, *stock.davis, stock.efficiency, stock.recovery
    return Forces._make([*map(float, figures), most])


@njit(cache=True, nogil=True)
def resistance(train: Forces, speed: float) -> float:
    return train.a + (train.b + train.c * speed) * speed


@njit(cache=True, nogil=True)
def most(train: Forces, kind: int, speed: float) -> float:
    at = min(speed / SPEED_STEP_MS, train.most_n.shape[1] - 2)
    low = int(at)
    return train.most_n[kind, low] + (at - low) * (train.most_n[kind, low + 1] - train.most_n[kind, low])


@njit(cache=True, nogil=True)
def coasted(train: Forces, kinetic: float, metres: float, slope_n: float) -> float:
    """By the midpoint rule. Negative metres give the kinetic energy that it must have had."""
    reach = metres / train.inertia_kg
    half = kinetic - (resistance(train, np.sqrt(2 * kinetic)) + slope_n) * reach / 2
    return kinetic - (resistance(train, np.sqrt(2 * max(half, 0.0))) + slope_n) * reach


@njit(cache=True, nogil=True)
def drawn(train: Forces, force_n: float, speed: float) -> float:
    """Joules for each metre."""
    if force_n >= 0:
        return force_n / train.efficiency
    return -train.recovery * min(-force_n, most(train, ELECTRIC_BRAKE, speed))


@njit(cache=True, nogil=True)
def advance(
    train: Forces, kinetic: float, metres: float, slope_n: float, aim: float, ceiling: float
) -> tuple[float, float, float, float]:
    """One step: the kinetic energy at its end, its seconds and joules, and the force applied."""
    speed = np.sqrt(2 * kinetic)
    free = after = coasted(train, kinetic, metres, slope_n)
    if aim > 0 and free < min(aim, ceiling):
        reach = metres / train.inertia_kg
        half = kinetic + (most(train, EFFORT, speed) - resistance(train, speed) - slope_n) * reach / 2
        midway = np.sqrt(2 * max(half, 0.0))
        after = min(
            kinetic + (most(train, EFFORT, midway) - resistance(train, midway) - slope_n) * reach, aim
        )
    after = max(min(after, ceiling), 0.0)
    if after == 0 and (ceiling > 0 or kinetic == 0):
        return 0.0, np.inf, 0.0, 0.0
    midway = np.sqrt(kinetic + after)
    force = 0.0
    if after != free:
        force = train.inertia_kg * (after - kinetic) / metres + resistance(train, midway) + slope_n
    return after, 2 * metres / (speed + np.sqrt(2 * after)), drawn(train, force, midway) * metres, force


@njit(cache=True, nogil=True)
def _brake_back(
    train: Forces, metres: np.ndarray, slope_n: np.ndarray, rate: float, ceiling: np.ndarray
) -> int:
    """Lower `ceiling` to the braking curves. Gives the step where the brakes cannot hold the train, or -1."""
    for i in range(len(metres) - 1, -1, -1):
        kinetic = ceiling[i + 1]
        for share in (0.5, 1.0):
            speed = np.sqrt(2 * max(kinetic, 0.0))
            natural = (resistance(train, speed) + slope_n[i]) / train.inertia_kg
            slowing = max(natural, min(rate, natural + most(train, BRAKE, speed) / train.inertia_kg))
            kinetic = ceiling[i + 1] + slowing * metres[i] * share
        if kinetic <= 0:
            return i
        ceiling[i] = min(ceiling[i], kinetic)
    return -1


@njit(cache=True, nogil=True)
def _run(
    train: Forces, metres: np.ndarray, slope_n: np.ndarray, aim: np.ndarray, ceiling: np.ndarray
) -> np.ndarray:
    rows = np.zeros((4, len(ceiling)))
    rows[0, 0] = ceiling[0]
    for i in range(len(metres)):
        step = advance(train, rows[0, i], metres[i], slope_n[i], aim[i], ceiling[i + 1])
        rows[0, i + 1], rows[1, i], rows[2, i], rows[3, i] = step
    return rows


def ceiling_of(course: Course, braking: float = 1.0, top_ms: float = np.inf) -> np.ndarray:
    """The most kinetic energy at which each limit and stop ahead can be met, with that share of braking."""
    limit = np.minimum(course.limit_ms, top_ms)
    speed = np.minimum(np.append(course.start_ms, limit), np.append(limit, course.end_ms))
    speed[course.stops[1:-1]] = 0
    ceiling, stock = speed**2 / 2, course.stock
    train = forces(stock)
    train.most_n[BRAKE] *= braking
    runaway = _brake_back(train, course.step_m, course.slope_n, float(stock.braking_ms2 * braking), ceiling)
    if runaway >= 0:
        raise RailuseError(
            f"{stock.name} has too little braking to hold it on {gradient_at(course, runaway)}."
        )
    return ceiling


def run(
    course: Course, ceiling: np.ndarray, aim: np.ndarray | float = np.inf, effort: float = 1.0
) -> Running:
    train, aims = forces(course.stock), np.full(len(course.limit_ms), aim, dtype=float)
    train.most_n[EFFORT] *= effort
    rows = _run(train, course.step_m, course.slope_n, aims, ceiling)
    return Running(aims, ceiling, rows[0], *rows[1:, :-1])


def flat_out(course: Course) -> Running:
    """Full effort beneath the ceiling, which gives the minimum running time."""
    fastest, stock = run(course, ceiling_of(course)), course.stock
    if np.isinf(fastest.seconds):
        stall = int(np.isinf(fastest.step_s).argmax())
        raise RailuseError(
            f"{stock.name} stalls on {gradient_at(course, stall)}: it needs "
            f"{(course.slope_n[stall] + stock.davis[0]) / 1000:,.0f} kN of tractive effort to climb it, "
            f"and has {stock.effort_n[0] / 1000:,.0f} kN."
        )
    return fastest


def gradient_at(course: Course, step: int) -> str:
    permille = 1000 * course.slope_n[step] / (course.stock.mass_kg * GRAVITY)
    return f"the gradient of {permille:.1f} per mille at {course.position_m[step] / 1000:.2f} km"
