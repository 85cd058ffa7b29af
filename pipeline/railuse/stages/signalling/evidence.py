"""Gather what TD, SMART and the lists say about berths, into tables and a graph of steps."""

from dataclasses import dataclass

import numpy as np

from railuse.arrays import components
from railuse.engine.work import Work
from railuse.stages.signalling.referencing import locate_pins

SHORTEST_RUN_S = 4  # anything quicker is a describer catching up, not a train running
LONGEST_RUN_S = 1800
ECHO_S = 15  # between two describers' reports of one move
DISPLAY_MESSAGES = 20  # a berth that shows this many trains and never steps only repeats another
SLICE_MESSAGES = 3_500_000  # at a time, since a window with many partitions spills badly
SPEED_M_S = 12.0  # on the approach to a place, or leaving it
BLOCK_M = 900.0  # a usual distance between signals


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
    limits = {"shortest_run_s": SHORTEST_RUN_S, "longest_run_s": LONGEST_RUN_S, "echo_s": ECHO_S}
    dates = work.db.execute("SELECT service_date, count(*) FROM td_messages GROUP BY 1 ORDER BY 1").fetchall()
    begun: set[str] = set()

    def count(table: str) -> None:
        work.run(f"survey/{table}", "more" if table in begun else table, **limits)
        if table in begun:
            work.db.execute(f"INSERT INTO {table} FROM more")
        begun.add(table)

    for td_date, messages in dates or [(None, 0)]:
        slices = 1 + messages // SLICE_MESSAGES
        work.run("survey/day_moves", td_date=td_date)
        for part in range(slices):
            cut = {"td_date": td_date, "slices": slices, "slice": part}
            work.run("survey/day_messages", by_area=True, **cut)
            count("day_steps")
            count("day_displays")
            if slices > 1:  # an echo is heard in two describers
                work.run("survey/day_messages", by_area=False, **cut)
            count("day_echoes")
    work.drop("day_messages")


def gather(work: Work) -> Evidence:
    """Also leaves the tables `pins`, `located_pins`, `known_berths`, `edges` and `smart_points`."""
    locate_pins(work, "berth")
    count_messages(work)
    work.run("survey/known_steps")
    work.run("survey/known_berths", display_messages=DISPLAY_MESSAGES)
    work.run("survey/edges")
    work.run("survey/twins")
    work.run("survey/smart_points", speed_m_s=SPEED_M_S, block_m=BLOCK_M)
    number = work.arrays("SELECT number::DOUBLE AS number FROM known_berths")["number"]
    steps = work.arrays("SELECT from_node, to_node, steps, listed, run_s FROM edges WHERE moves ORDER BY ALL")
    twins = work.arrays("FROM twins")
    smart = work.arrays("SELECT * EXCLUDE (area_id) FROM smart_points")
    reports = Reports(np.column_stack([smart.pop("easting_m"), smart.pop("northing_m")]), **smart)
    return Evidence(
        number, lowest_joined(len(number), twins["node"], twins["twin"]), Steps(*steps.values()), reports
    )
