"""What earlier days showed trains to need: running times, dwells and headways."""

from dataclasses import dataclass
from datetime import date

import numpy as np

from railuse.lake.store import Lake
from railuse.settings.whatif import WhatifSettings
from railuse.stages.section_delays.tables import SECTION_DELAYS
from railuse.studies.days import show_days
from railuse.studies.simulation.graphs import HISTORY
from railuse.studies.simulation.railway.day import Day

HISTORY_TRAINS = 40_000  # earlier days are read up to about this many trains: one day of the whole country
CLOSE_S = 180  # a train further behind than this shows nothing of the headway
FEWEST_CLOSE = 5
CLOSEST_SHARE = 0.1


@dataclass(frozen=True)
class Observed:
    """NaN where nothing was seen."""

    days: int
    run_regained_s: np.ndarray  # by call: what a late train regains on the run to the next
    dwell_regained_s: np.ndarray
    headway_s: np.ndarray  # by arc: from one train entering to the next


def least_headways(place: np.ndarray, time: np.ndarray, places: int) -> np.ndarray:
    """Of the trains that follow closely at each place, the gap that only a tenth beat. NaN if few do."""
    key = np.sort((place.astype(np.int64) << 32) + time)
    gap = np.diff(key)
    close = np.flatnonzero(gap < CLOSE_S)
    key = np.sort((key[close] + (1 << 31)) >> 32 << 32 | gap[close])
    seen, first, count = np.unique(key >> 32, return_index=True, return_counts=True)
    enough, least = count >= FEWEST_CLOSE, np.full(places, np.nan)
    least[seen[enough]] = key[(first + (count * CLOSEST_SHARE).astype(int))[enough]] & 0xFFFFFFFF
    return least


def observe(day: Day, lake: Lake, asked: date, settings: WhatifSettings) -> Observed:
    booked = day.work.value("SELECT count(*) FROM trains WHERE service_date = $day")
    most = max(HISTORY_TRAINS // max(booked, 1), 1)
    days = [each for each in lake.days(SECTION_DELAYS) if 0 < (asked - each).days <= settings.history_days]
    days = [] if settings.keeps_order else days[-most:]
    calls, arcs = len(day.calls["call"]), 2 * len(day.links["link"])
    observed = Observed(len(days), *(np.full(count, np.nan) for count in (calls, calls, arcs)))
    if not days:
        return observed
    for name, table in HISTORY.items():
        show_days(day.work.db, lake, table, days, name)
    seen = day.work.arrays("FROM observed_recovery")
    for into, rows in ((observed.dwell_regained_s, seen["dwell"]), (observed.run_regained_s, ~seen["dwell"])):
        into[seen["call"][rows]] = seen["regained_s"][rows]
    entries = day.work.arrays("FROM observed_entries")
    observed.headway_s[:] = least_headways(entries["arc"], entries["time"], len(observed.headway_s))
    return observed
