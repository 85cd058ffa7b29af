"""The baseline of Hamid (2019), 4.4.3.1: shares of effort and braking, and one coast before each stop.

The thesis breeds the three factors towards a fuzzy score of time and energy, with a genetic algorithm.
Here they are searched for the least energy in a set time, so that the two methods can be compared.
"""

import itertools
from dataclasses import dataclass
from functools import cache

import numpy as np
from numba import njit

from railuse.stages.speeds.course import Course
from railuse.stages.speeds.dynamics import Forces, Running, ceiling_of, coasted, forces, run

LEAST = 0.5  # of each factor
GRID = (1.0, 0.875, 0.75, 0.625, 0.5)
REFINEMENTS = (1 / 16, 1 / 32)
HALVINGS = 10
ON_TIME_S = 0.25


@dataclass(frozen=True)
class Factored:
    effort: float  # A
    braking: float  # B
    coasting: float  # C: the speed at which the coast ends, as a share of the run's highest
    running: Running


@njit(cache=True, nogil=True)
def _coast_start(
    train: Forces, metres: np.ndarray, slope: np.ndarray, kinetic: np.ndarray, floor: float
) -> int:
    """The earliest step from which coasting keeps above `floor` until the train must brake below it."""
    at = len(kinetic) - 1
    while kinetic[at] < floor:
        at -= 1
    needed = floor
    while at > 1:
        needed = max(floor, coasted(train, needed, -metres[at - 1], slope[at - 1]))
        if needed > kinetic[at - 1]:
            break
        at -= 1
    return at


def with_coasts(course: Course, powered: Running, effort: float, coasting: float) -> Running:
    train, metres, aim = forces(course.stock), course.step_m, powered.aim.copy()
    for first, last in itertools.pairwise(course.stops):
        kinetic = powered.kinetic[first : last + 1]
        floor = kinetic.max() * coasting**2
        start = _coast_start(train, metres[first:last], course.slope_n[first:last], kinetic, floor)
        aim[first + start : first + np.flatnonzero(kinetic >= floor)[-1]] = 0
    return run(course, powered.ceiling, aim, effort) if coasting < 1 else powered


def drive_factors(course: Course, effort: float, braking: float, coasting: float) -> Running:
    return with_coasts(course, run(course, ceiling_of(course, braking), effort=effort), effort, coasting)


def search_factors(course: Course, seconds: float) -> Factored:
    """The least energy without being late. With much slack, even the gentlest factors arrive early."""
    ceiling = cache(lambda braking: ceiling_of(course, braking))

    @cache
    def best_coast(effort: float, braking: float) -> Factored:
        powered = run(course, ceiling(braking), effort=effort)
        best, low, high, coasting = Factored(effort, braking, 1.0, powered), LEAST, 1.0, LEAST
        for _ in range(HALVINGS):
            if seconds - best.running.seconds < ON_TIME_S or high == low:
                break
            tried = with_coasts(course, powered, effort, coasting)
            if tried.seconds <= seconds:
                best, high = Factored(effort, braking, coasting, tried), coasting
            else:
                low = coasting
            coasting = (low + high) / 2
        return best

    def cost(factors: tuple[float, ...]) -> tuple[float, float]:
        running = best_coast(*factors).running
        return max(running.seconds, seconds), running.kwh

    effort, braking = min(itertools.product(GRID, GRID), key=cost)
    for change in REFINEMENTS:
        near = (
            np.clip([each - change, each, each + change], LEAST, 1).tolist() for each in (effort, braking)
        )
        effort, braking = min(itertools.product(*near), key=cost)
    return best_coast(effort, braking)
