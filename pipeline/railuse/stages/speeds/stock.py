"""What the dynamics need to know of a train, and the class that suits a schedule."""

import tomllib
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path

import numpy as np

from railuse.errors import RailuseError
from railuse.settings.driving import DrivingSettings, StockClass
from railuse.stages.limits import LONGEST_TRAIN_M

GRAVITY = 9.80665
MPH = 0.44704
KMH = 1 / 3.6
SPEED_STEP_MS = 0.25 * KMH
SPEEDS_MS = np.arange(2401) * SPEED_STEP_MS  # forces are tabulated at these

STARTING_MS2 = 0.78  # caps the effort of a class that gives none
# For each tonne hauled: metres of train, then Davis's A, B and C. Wagons are Hamid's F2 freight, scaled.
HAULED = {"wagons": (0.34, 0.011, 0.00025, 0.000035), "coaches": (0.6, 0.0156, 0.0001, 0.000015)}
UNKNOWN_PASSENGER, UNKNOWN_FREIGHT = "375", "F2"
FIGURES = (
    "speed_mph",
    "mass_t",
    "length_m",
    "power_kw",
    "effort_kn",
    "braking_ms2",
    "rotary_allowance",
    "davis_kn",
)


@dataclass(frozen=True, eq=False)
class Stock:
    """In SI units."""

    name: str
    mass_kg: float
    rotary_factor: float
    length_m: float
    top_speed_ms: float
    davis: tuple[float, float, float]
    effort_n: np.ndarray  # at each of SPEEDS_MS
    braking_ms2: float
    efficiency: float = 1.0  # of traction; it has no bearing on running times
    brake_n: np.ndarray | None = None  # the most that the brakes give; None if always enough for braking_ms2
    electric_brake_n: np.ndarray | None = None  # the part that can regenerate; None if as much as the effort
    recovery: float = 0.0  # the share of that work which is given back
    basis: str = ""  # why this stock, and where its figures come from

    def regenerating(self, wanted: bool | None) -> "Stock":
        if wanted is None:
            return self
        return replace(self, recovery=(self.recovery or self.efficiency) if wanted else 0.0)


def limited_force(force_n: float, power_w: float) -> np.ndarray:
    return np.minimum(force_n, power_w / np.maximum(SPEEDS_MS, SPEED_STEP_MS / 2))


@cache
def built_in() -> dict[str, StockClass]:
    declared = tomllib.loads(Path(__file__).with_name("classes.toml").read_text(encoding="utf-8"))
    return {name: StockClass(**figures) for name, figures in declared.items()}


def classes(settings: DrivingSettings) -> dict[str, StockClass]:
    """The user's come first, and replace any of the same name."""
    own = {name.upper(): each for name, each in settings.stock.items()}
    return own | {name: each for name, each in built_in().items() if name not in own}


def class_stock(name: str, settings: DrivingSettings, load_t: float | None = None) -> Stock:
    return replace(stock_for_timing(name, settings, load_t), efficiency=settings.efficiency)


def stock_for_timing(name: str, settings: DrivingSettings, load_t: float | None, why: str = "") -> Stock:
    """With no efficiency, so that the stages do not depend on that setting."""
    own = classes(settings)[name]
    # Fitted to the three passenger trains of Hamid's Table 3.1.
    davis = own.davis_kn or (0.0156 * own.mass_t, 0.0001 * own.mass_t, 0.005 + 0.000025 * own.length_m)
    if min(davis) < 0 or davis[0] > own.mass_t / 2:
        raise RailuseError(f"Bad setting driving.stock.{name}.davis_kn: give A, B and C in kN, for m/s.")
    load = (own.usual_load_t if load_t is None else load_t) if own.hauls else 0
    length, *drag = (load * each for each in HAULED[own.hauls or "wagons"])
    a, b, c = (1000 * (figure + added) for figure, added in zip(davis, drag, strict=True))
    rotary = 1 + own.rotary_allowance
    effort_kn = own.effort_kn or STARTING_MS2 * own.mass_t * rotary
    sourced = {figure for figures in own.sources.values() for figure in figures}
    credits = [f"{', '.join(figures)} from {source}" for source, figures in own.sources.items()]
    if name in map(str.upper, settings.stock):
        sourced |= own.model_fields_set
        credits.append("given in your settings")
    estimated = ", ".join(figure for figure in FIGURES if figure not in sourced) or "none"
    return Stock(
        name=f"Class {name}" + (f" with {load:.0f} t" if load else ""),
        mass_kg=1000 * (own.mass_t + load),
        rotary_factor=rotary,
        length_m=own.length_m + min(length, LONGEST_TRAIN_M),
        top_speed_ms=own.speed_mph * MPH,
        davis=(a, b, c),
        effort_n=limited_force(1000 * effort_kn, 1000 * own.power_kw),
        braking_ms2=own.braking_ms2,
        basis=f"{why} Figures: {'; '.join([*credits, f'estimated: {estimated}'])}.".strip(),
    )


def choose_stock(
    power_type: str | None,
    timing_load: str | None,
    speed_mph: int | None,
    freight: bool,
    settings: DrivingSettings,
) -> Stock:
    """The class named by the timing load, else the slowest of its power type that makes the timed speed."""
    power, load = ((text or "").strip().upper() for text in (power_type, timing_load))
    known = classes(settings)
    suited = {name: each for name, each in known.items() if power in map(str.upper, each.power_types)}
    named = [
        name
        for name, each in suited.items()
        if load in map(str.upper, each.timing_loads) or (load == name and not each.hauls)
    ]
    if named:
        name, why = named[0], f"Chosen for power type {power} and timing load {load}."
    elif suited:
        own = {name.upper() for name in settings.stock}
        short = {name: (speed_mph or each.speed_mph) - each.speed_mph for name, each in suited.items()}
        name = min(suited, key=lambda name: (max(short[name], 0), name not in own, -short[name]))
        why = f"Chosen for power type {power}" + (f" and {speed_mph} mph." if speed_mph else ".")
    else:
        name = UNKNOWN_FREIGHT if freight else UNKNOWN_PASSENGER
        why = (
            f"Assumed: no class has power type {power}." if power else "Assumed: no power type is scheduled."
        )
    stock = stock_for_timing(name, settings, float(load) if load.isdecimal() else None, why)
    # The schedule is timed to its own speed, whatever the class could do.
    return replace(stock, top_speed_ms=speed_mph * MPH) if speed_mph and speed_mph > 0 else stock
