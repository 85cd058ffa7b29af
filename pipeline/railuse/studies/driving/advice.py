"""The driving that uses least energy in a given running time.

Time is given a price in joules. At any price, the best cruising speed follows from the resistance, and the
best place to begin each coast is found by trying it. One price holds for the whole course, so a second of
slack saves as much in one run as in another. The price is searched until the running time is met.
"""

from collections.abc import Callable, Sequence
from dataclasses import fields, replace

import numpy as np
from numba import njit

from railuse.arrays import Columns, last_marked
from railuse.stages.speeds.course import Course
from railuse.stages.speeds.dynamics import (
    BRAKE,
    ELECTRIC_BRAKE,
    Forces,
    Running,
    advance,
    ceiling_of,
    flat_out,
    forces,
    resistance,
    run,
)
from railuse.stages.speeds.stock import SPEEDS_MS, Stock

ON_TIME_S = 0.05
GENTLEST_MS2 = 0.05
HALVINGS = 22
SLOWEST_MS = 0.5
PRICES = (-14.0, 8.0)  # natural logarithms, as multiples of the mean power flat out
SWEEPS = 2
NO_FORCE_N = 1.0


def just_in_time(
    drive: Callable[[float], Running], slow: float, fast: float, seconds: float
) -> Running | None:
    """Search between two values of a control for the slowest running that is not late. None if all are."""
    best = None
    for _ in range(HALVINGS):
        middle = (slow + fast) / 2
        tried = drive(middle)
        if tried.seconds > seconds:
            slow = middle
            continue
        fast, best = middle, tried
        if seconds - tried.seconds < ON_TIME_S:
            break
    return best


@njit(cache=True, nogil=True)
def _try_coast(
    train: Forces, steps: np.ndarray, price: float, cruise: float, was: int, start: int, end: int, keep: bool
) -> float:
    """The change in cost if the coast that ends at `end` begins at `start`, and not where it `was`."""
    metres, slope, ceiling, aim, kinetic, cost = steps[0], steps[1], steps[2], steps[3], steps[4], steps[5]
    now, change = kinetic[min(was, start)], 0.0
    for i in range(min(was, start), len(metres) - 1):
        wanted = cruise if i < start else 0.0 if i < end else aim[i]
        now, seconds, joules, _ = advance(train, now, metres[i], slope[i], wanted, ceiling[i + 1])
        if seconds == np.inf:
            return np.inf
        change += joules + price * seconds - cost[i]
        rejoined = now == kinetic[i + 1] and i >= max(was, start)
        if keep:
            kinetic[i + 1], cost[i] = now, joules + price * seconds
        if rejoined:
            break
    return change


@njit(cache=True, nogil=True)
def _place_coasts(train: Forces, steps: np.ndarray, price: float, cruise: float, zones: np.ndarray) -> None:
    """Each row of `zones` is the earliest start of a coast, then the start and end of what it leads to."""
    starts = zones[:, 1].copy()
    for _ in range(SWEEPS):
        for zone in range(len(zones) - 1, -1, -1):
            low, high, end = zones[zone]
            was = starts[zone]
            while low < high:  # the cost falls and then rises, so its slope is bisected
                middle = (low + high) // 2
                here = _try_coast(train, steps, price, cruise, was, middle, end, False)
                if here < np.inf and here <= _try_coast(
                    train, steps, price, cruise, was, middle + 1, end, False
                ):
                    high = middle
                else:
                    low = middle + 1
            if _try_coast(train, steps, price, cruise, was, low, end, False) < 0:
                _try_coast(train, steps, price, cruise, was, low, end, True)
                starts[zone] = low
            steps[3, zones[zone, 0] : starts[zone]] = cruise
            steps[3, starts[zone] : end] = 0.0


def coasting_zones(course: Course, cruising: Running) -> np.ndarray:
    """A coast pays only on the way to braking, or to a fall that gives speed for nothing."""
    free = (cruising.force_n < 0) | ((cruising.force_n == 0) & (np.diff(cruising.kinetic) > 0))
    free[course.stops[:-1]] = False
    begins, ends = np.flatnonzero(np.diff(free, prepend=False, append=False)).reshape(-1, 2).T
    departed = course.stops[np.searchsorted(course.stops, begins) - 1] + 1
    return np.column_stack([np.maximum(np.append(0, ends)[:-1], departed), begins, ends])


def sparing_friction(course: Course, price: float, cruise_ms: float) -> Stock:
    """The stock, using its friction brake only at speeds where the time saved is worth the energy lost."""
    train = forces(course.stock)
    brake, electric = train.most_n[BRAKE], train.most_n[ELECTRIC_BRAKE]
    cruising = price / cruise_ms + resistance(train, cruise_ms) / train.efficiency  # the cost of a metre
    worthwhile = price > SPEEDS_MS * (cruising + train.recovery * electric)
    holding = max(-course.slope_n.min(), 0) + GENTLEST_MS2 * train.inertia_kg
    gentle = np.minimum(brake, np.maximum(electric, holding))
    return replace(course.stock, brake_n=np.where(worthwhile, brake, gentle))


def at_price(course: Course, ceiling: np.ndarray, price: float) -> Running:
    """The least of energy plus `price` times running time."""
    stock = course.stock
    # Pontryagin's principle: a speed v is worth holding where v^2 R'(v) is the price of time at the wheel.
    worth = SPEEDS_MS**2 * (stock.davis[1] + 2 * stock.davis[2] * SPEEDS_MS)
    cruise = max(float(np.interp(price * stock.efficiency, worth, SPEEDS_MS)), SLOWEST_MS) ** 2 / 2
    if stock.recovery:  # on a fall, regenerating at some higher speed beats running faster still
        falling = max(float(np.interp(price / stock.recovery, worth, SPEEDS_MS)), SLOWEST_MS)
        sparing = sparing_friction(course, price, np.sqrt(2 * min(cruise, ceiling.max())))
        ceiling = ceiling_of(replace(course, stock=sparing), top_ms=falling)
    cruising = run(course, ceiling, cruise)
    if np.isinf(cruising.seconds):
        return cruising
    steps = np.zeros((6, len(ceiling)))
    cost = cruising.step_j + price * cruising.step_s
    for row, values in enumerate(
        (course.step_m, course.slope_n, ceiling, cruising.aim, cruising.kinetic, cost)
    ):
        steps[row, : len(values)] = values
    _place_coasts(forces(stock), steps, price, cruise, coasting_zones(course, cruising))
    return run(course, ceiling, steps[3, :-1])


def advise(course: Course, seconds: float) -> Running:
    """Flat out if there is no slack."""
    fastest = flat_out(course)
    if seconds - fastest.seconds < ON_TIME_S:
        return fastest
    scale = course.stock.mass_kg + abs(fastest.step_j.sum()) / fastest.seconds / 2
    priced = just_in_time(
        lambda log: at_price(course, fastest.ceiling, scale * np.exp(log)), *PRICES, seconds
    )
    best = priced or fastest
    # What time is left goes on cruising slower. Where gravity alone is too quick, it goes on braking.
    slower: tuple[Callable[[float], Running], ...] = (
        lambda top: run(course, best.ceiling, np.minimum(best.aim, top**2 / 2)),
        lambda top: run(course, np.minimum(best.ceiling, ceiling_of(course, top_ms=top)), best.aim),
    )
    for drive in slower:
        if seconds - best.seconds >= ON_TIME_S:
            best = just_in_time(drive, SLOWEST_MS, best.speed_ms.max(), seconds) or best
    return best


def advise_each_run(course: Course, seconds: Sequence[float]) -> Running:
    """With a time of its own for each run from one stop to the next."""
    ends = zip(course.stops[:-1], course.stops[1:], seconds, strict=True)
    runs = [advise(course.between(first, last), time) for first, last, time in ends]
    joined = {}
    for field in fields(Running):
        parts = [getattr(each, field.name) for each in runs]
        shared = len(parts[0]) - len(runs[0].aim)  # a stop ends one run and begins the next
        joined[field.name] = np.concatenate([parts[0], *(part[shared:] for part in parts[1:])])
    return Running(**joined)


def phases(course: Course, running: Running) -> Columns:
    """The columns of `drive_advice`."""
    change, force = np.diff(running.kinetic), running.force_n
    mode = np.select(
        [change == 0, force > NO_FORCE_N, force < -NO_FORCE_N], ["cruise", "accelerate", "brake"], "coast"
    )
    # A step in which the mode changes has some of each, and is counted with the one before.
    lasting = np.append(mode[1:] == mode[:-1], False) | np.append(True, mode[1:] == mode[:-1])
    mode = mode[last_marked(lasting, np.zeros(len(mode)))]
    ends = np.concatenate([[0], np.flatnonzero(mode[1:] != mode[:-1]) + 1, [len(mode)]])
    position, speed = course.position_m[ends], running.speed_ms[ends]
    return {
        "from_m": position[:-1],
        "to_m": position[1:],
        "mode": mode[ends[:-1]],
        "from_speed_ms": speed[:-1],
        "to_speed_ms": speed[1:],
    }
