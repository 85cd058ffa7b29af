"""Gather what TD, SMART and the lists say about berths, into tables and a graph of steps."""

from dataclasses import dataclass
from itertools import product

import numpy as np
import pyarrow as pa

from railuse.arrays import components
from railuse.engine.work import Work
from railuse.stages.signalling.referencing import locate_pins

SLICE_MESSAGES = 3_500_000  # at a time, since a window with many partitions spills badly


@dataclass(frozen=True)
class Steps:
    """Arrays by step, between berth numbers. Steps to and from pseudo-berths are left out."""

    source: np.ndarray
    target: np.ndarray
    count: np.ndarray
    listed: np.ndarray
    run_s: np.ndarray  # from signal to signal with a clear road; NaN if never timed


@dataclass(frozen=True)
class Reports:
    """Arrays by berth and SMART location, sorted by berth."""

    xy: np.ndarray  # of the location
    node: np.ndarray
    area: np.ndarray
    ahead_m: np.ndarray  # how far past the location the berth's signal is thought to be
    spread_m: np.ndarray  # how uncertain that is


@dataclass(frozen=True)
class Evidence:
    number: np.ndarray  # by berth; NaN if its name has none
    group: np.ndarray  # by berth: the first of the berths that TD shows to be the same signal
    steps: Steps
    smart: Reports


def lowest_joined(count: int, one: np.ndarray, other: np.ndarray) -> np.ndarray:
    """For each of `count` things, the lowest-numbered one that it is joined to by the pairs."""
    label = components(count, one, other)
    return np.unique(label, return_index=True)[1][label]


def count_messages(work: Work) -> None:
    """Count a slice of one date at a time, so that memory grows with neither the survey nor the traffic."""
    steps, displays, echoes = [], [], []
    dates = work.rows("SELECT service_date, count(*) FROM td_messages GROUP BY 1 ORDER BY 1")
    for td_date, messages in dates or [(None, 0)]:
        slices = 1 + messages // SLICE_MESSAGES
        # An echo spans two describers, so echoes are counted in slices that are cut between headcodes.
        cuts = (True, False) if slices > 1 else (True,)
        with work.given(td_date=td_date, slices=slices):
            for part, by_area in product(range(slices), cuts):
                with work.given(slice=part, by_area=by_area):
                    if by_area:
                        steps.append(work.arrow("FROM day_steps"))
                        displays.append(work.arrow("FROM day_displays"))
                    if not by_area or slices == 1:
                        echoes.append(work.arrow("FROM day_echoes"))
    work.bind(
        surveyed_steps=pa.concat_tables(steps),
        surveyed_displays=pa.concat_tables(displays),
        surveyed_echoes=pa.concat_tables(echoes),
    )


def gather(work: Work) -> Evidence:
    locate_pins(work)
    count_messages(work)
    number = work.arrays("SELECT number::DOUBLE AS number FROM known_berths")["number"]
    steps = work.arrays("SELECT from_node, to_node, steps, listed, run_s FROM step_graph WHERE moves")
    fringes = work.arrays("FROM fringe_pairs")
    smart = work.arrays("SELECT * EXCLUDE (area_id) FROM smart_points")
    reports = Reports(np.column_stack([smart.pop("easting_m"), smart.pop("northing_m")]), **smart)
    group = lowest_joined(len(number), fringes["node"], fringes["other_node"])
    return Evidence(number, group, Steps(*steps.values()), reports)
