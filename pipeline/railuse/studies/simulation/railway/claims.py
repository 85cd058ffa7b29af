"""What each train claims: junctions, tracks at timing points, blocks, two-way lines and the blocked place.

Each function gives the columns of `Claims` for one kind, with its own numbers for resources.
"""

import numpy as np

from railuse.arrays import SPACING_M, last_marked
from railuse.settings.whatif import WhatifSettings
from railuse.studies.simulation.railway.day import Day
from railuse.studies.simulation.railway.events import Events
from railuse.studies.simulation.railway.observed import Observed, least_headways
from railuse.studies.simulation.railway.obstruction import Obstruction
from railuse.studies.simulation.running.plan import (
    AGAINST,
    ALONE,
    ALONG,
    BYPASS,
    NONE,
    Claims,
    Course,
    make_claims,
)

SAME_SPOT_M = 0.5


def numbered(key: np.ndarray) -> np.ndarray:
    return np.unique(key, return_inverse=True)[1]


def margins(
    seen: np.ndarray, place: np.ndarray, event: np.ndarray, course: Course, settings: WhatifSettings
) -> np.ndarray:
    """By claim. The headway is the shorter of that seen and that which the timetable often asks of the place.

    Either already has any braking and starting in it. The default has not.
    """
    if settings.keeps_order:
        return np.full(len(event), settings.headway_s)
    planned = least_headways(place, course.time[event], int(place.max(initial=0)) + 1)[place]
    headway_s = np.fmin(seen, np.where(planned < settings.headway_s, planned, np.nan))
    return np.nan_to_num(
        np.maximum(headway_s - course.restart[event], settings.clearing_s), nan=settings.headway_s
    )


def junctions(
    day: Day, events: Events, course: Course, observed: Observed, settings: WhatifSettings
) -> tuple:
    arc = day.traversals["arc"][events.junction_row]
    node, event = day.arc_nodes[arc], events.junction
    return node, event, event, margins(observed.headway_s[arc], node, event, course, settings), ALONE


def bunched_calls(day: Day, arc: np.ndarray) -> np.ndarray:
    """Paths with no TD history bunch on one track of a station. Several booked platforms give that away."""
    calls = day.calls
    track = numbered(calls["location"].astype(np.int64) << 32 | arc // 2 + 1)
    booked = np.unique((track << 16 | calls["platform"])[calls["platform"] > 0]) >> 16
    return np.bincount(booked, minlength=len(track))[track] > 1


def tracks(
    day: Day,
    events: Events,
    course: Course,
    arc: np.ndarray,
    bunched: np.ndarray,
    stands: np.ndarray,
    observed: Observed,
    settings: WhatifSettings,
) -> tuple:
    """One track at a timing point is held from arrival until the train, or its unit, leaves."""
    calls, placed = day.calls, arc != NONE
    location, platform = calls["location"][placed].astype(np.int64), calls["platform"][placed]
    resource = numbered(
        location << 40 | (arc[placed] // 2).astype(np.int64) << 16 | platform * bunched[placed]
    )
    take, release = events.arrival[placed], events.departure.copy()
    margin = margins(observed.headway_s[arc[placed]], resource, take, course, settings)
    if not settings.keeps_order:
        # A headway is from one train's arrival to the next's, so the stand is a part of it.
        margin = np.maximum(margin - (events.time[release[placed]] - events.time[take]), settings.clearing_s)
        # At a large station, a train whose platform has a unit standing in it is given another.
        platforms = np.unique((location << 16 | platform)[platform > 0]) >> 16
        large = np.bincount(platforms, minlength=len(arc)) >= settings.replatform_at
        stays = stands[~large[calls["location"][stands[:, 0]]]]
        release[stays[:, 0]] = events.departure[stays[:, 1]]
    return resource, take, release[placed], margin, ALONE


def blocks(day: Day, events: Events, arc: np.ndarray, bunched: np.ndarray, settings: WhatifSettings) -> tuple:
    """A block is the berth behind a signal: entered at the signal before, or on leaving the origin."""
    train, calls = events.train, day.calls
    order = np.argsort(events.signal, kind="stable")
    leaves, block = events.signal[order], day.signals["signal"][order]
    set_out = events.departure[np.searchsorted(events.arrival, events.starts[:-1])]
    enters = np.where(np.diff(train[leaves], prepend=NONE) == 0, np.roll(leaves, 1), set_out[train[leaves]])

    if len(leaves) and not settings.keeps_order:
        # A train ends its run in a block that others go on through, or else in a bay.
        spot = numbered(calls["location"].astype(np.int64) << 32 | arc + 1)
        onward = np.searchsorted(leaves, events.departure)
        through = np.append(train[leaves], NONE)[onward] == calls["train"]
        through &= ~calls["reverses"] & (np.diff(calls["train"], prepend=NONE) == 0)
        block_at = block.max() + 1 + np.arange(spot.max() + 1)
        block_at[spot[through]] = block[onward[through]]
        last = np.flatnonzero(np.diff(calls["train"], append=NONE) != 0)
        last = last[
            (train[leaves[onward[last] - 1]] == calls["train"][last]) & (arc[last] != NONE) & ~bunched[last]
        ]
        enters, block = np.append(enters, leaves[onward[last] - 1]), np.append(block, block_at[spot[last]])
        leaves = np.append(leaves, events.arrival[last])

    kept = enters < leaves
    if not settings.keeps_order:
        kept &= events.distance[leaves] - events.distance[enters] <= settings.longest_block_m
    return block[kept], enters[kept], leaves[kept], settings.clearing_s, ALONE


def two_way_lines(day: Day, events: Events, bunched: np.ndarray, settings: WhatifSettings) -> tuple:
    """A link that the day's trains run both ways is held from the last place to wait before it."""
    runs, along, starts = day.traversals, events.along, events.starts
    used = np.bincount(runs["arc"], minlength=2 * len(day.links["link"])) > 0
    claimed = np.append(used[runs["arc"] ^ 1] & ~runs["coupled"], False)
    # A track on which paths start or end in several platforms is really several tracks.
    of = day.calls["train"]
    ends = bunched & ((np.diff(of, prepend=NONE) != 0) | (np.diff(of, append=NONE) != 0))
    claimed[day.traversal_at(of[ends], day.calls["distance"][ends])] = False
    row = np.flatnonzero(claimed)
    train, arc, enters = runs["train"][row], runs["arc"][row], runs["along"][row]
    first, last = starts[train], starts[train + 1] - 1
    take = np.searchsorted(along, enters + SAME_SPOT_M) - 1
    take = np.where(enters < train * SPACING_M + SAME_SPOT_M, first, take).clip(first, last)
    leaves = enters + runs["length"][row]
    release = np.searchsorted(along, leaves + SAME_SPOT_M) - 1
    release = (release + (along[release] < leaves - SAME_SPOT_M)).clip(take, last)
    return arc // 2, take, release, settings.clearing_s, np.where(arc % 2, AGAINST, ALONG)


def blocked_place(day: Day, events: Events, obstruction: Obstruction, settings: WhatifSettings) -> tuple:
    if obstruction.bypass:
        kept = events.entry < events.exit
        return np.zeros(kept.sum()), events.entry[kept], events.exit[kept], 0, BYPASS
    # Trains queue for the blocked spot, even where there are no signals.
    spot = numbered(day.link_at(obstruction.train, obstruction.from_m))
    margin = (
        settings.headway_s
        if settings.keeps_order
        else np.where(signalled(events, settings), 0, settings.headway_s)
    )
    return spot, events.entry, events.entry, margin, ALONE


def signalled(events: Events, settings: WhatifSettings) -> np.ndarray:
    """By passage of the obstruction: whether a signal not far back keeps trains apart there."""
    is_signal = np.zeros(len(events.train), bool)
    is_signal[events.signal] = True
    signal = last_marked(is_signal, events.train)[events.entry]
    return (signal != NONE) & (
        events.distance[events.entry] - events.distance[signal] <= settings.longest_block_m
    )


def find_claims(
    day: Day,
    events: Events,
    obstruction: Obstruction,
    stands: np.ndarray,
    course: Course,
    observed: Observed,
    settings: WhatifSettings,
) -> Claims:
    calls = day.calls
    arc = np.append(day.traversals["arc"], NONE)[day.traversal_at(calls["train"], calls["distance"])]
    arc[calls["distance"] < 0] = NONE
    bunched = bunched_calls(day, arc)
    claims = make_claims(
        junctions(day, events, course, observed, settings),
        tracks(day, events, course, arc, bunched, stands, observed, settings),
        blocks(day, events, arc, bunched, settings),
        two_way_lines(day, events, bunched, settings),
        blocked_place(day, events, obstruction, settings),
    )
    attached = events.host[claims.take] != NONE
    return Claims._make(column[~attached] for column in claims) if attached.any() else claims
