"""Blocking-time stairways: when each train holds each checkpoint."""

from typing import NamedTuple

import numpy as np
from numba import njit
from numba.extending import register_jitable

BY_SIGNALS, BY_HEADWAY = 1, 2
ONE_WAY, TWO_WAY, JUNCTION = 0, 1, 2  # how trains share a section


class Rules(NamedTuple):
    before_s: float  # set-up and sighting
    after_s: float  # release
    overlap_m: float
    longest_approach_s: float
    longest_block_m: float
    headway_s: float


class Runs(NamedTuple):
    """Train t's signals and timing points are rows first[t] : first[t + 1], in order along its path."""

    first: np.ndarray
    distance: np.ndarray
    arrival: np.ndarray
    departure: np.ndarray
    signal: np.ndarray
    layover: np.ndarray  # a long stand, taken to be clear of the running line


class Trains(NamedTuple):
    """Train t changes direction at rows first_turn[t] : first_turn[t + 1]."""

    length: np.ndarray
    first_turn: np.ndarray
    turn_distance: np.ndarray
    turn_section: np.ndarray


class Traversals(NamedTuple):
    """In running order, train by train."""

    train: np.ndarray
    link: np.ndarray
    forward: np.ndarray
    distance: np.ndarray
    offset: np.ndarray
    length: np.ndarray


class Checkpoints(NamedTuple):
    """Link n's are rows first[n] : first[n + 1], by offset."""

    first: np.ndarray
    offset: np.ndarray
    section: np.ndarray
    number: np.ndarray
    link_length: np.ndarray  # by link
    sharing: np.ndarray  # by section


class Stairways(NamedTuple):
    """A stairway is one movement in one section. Its steps are a list, linked through `next_step`.

    A train that lays over within the section makes a second movement, but only one visit.
    """

    section: np.ndarray
    entered: np.ndarray
    gate: np.ndarray  # the checkpoint that it enters by, times two, plus one if along its link
    left: np.ndarray  # when it passes its last checkpoint
    cleared: np.ndarray  # when it gives up a single line or a junction
    rank: np.ndarray  # in the running order: for one that joins part way, when it would have entered
    visit: np.ndarray  # the stairway that began it
    methods: np.ndarray
    first_step: np.ndarray
    checkpoint: np.ndarray  # by step
    start: np.ndarray  # seconds after `entered`
    end: np.ndarray
    next_step: np.ndarray


class Progress(NamedTuple):
    """What is carried from one checkpoint to the next."""

    # By section, as of the last checkpoint passed in it:
    open_train: np.ndarray
    open_leg: np.ndarray
    open_turn: np.ndarray
    open_stairway: np.ndarray
    ready: np.ndarray
    # By checkpoint, as of the last train there:
    held_by: np.ndarray
    held_turn: np.ndarray
    held_m: np.ndarray
    # By checkpoint and direction: how long after entering the section trains reach it, and how many do.
    reached_s: np.ndarray
    reached: np.ndarray


def room_for(steps: int) -> Stairways:
    whole, real, times = (
        np.empty((7, steps), np.int32),
        np.empty((2, steps), np.float32),
        np.empty((4, steps)),
    )
    return Stairways(
        section=whole[0], entered=times[0], gate=whole[1], left=times[1], cleared=times[2], rank=times[3],
        visit=whole[2], methods=whole[3], first_step=whole[4],
        checkpoint=whole[5], start=real[0], end=real[1], next_step=whole[6],
    )  # fmt: skip


def build_stairways(
    runs: Runs, trains: Trains, passes: Traversals, checkpoints: Checkpoints, rules: Rules
) -> Stairways:
    out = room_for(np.diff(checkpoints.first)[passes.link].sum())
    sections, numbers = len(checkpoints.sharing), checkpoints.number.max() + 1
    progress = Progress._make(
        [
            *np.full((4, sections), -1),
            np.zeros(sections),
            *np.full((3, numbers), -1.0),
            *np.zeros((2, 2 * numbers)),
        ]
    )
    count = add_steps(runs, trains, passes, checkpoints, rules, progress, out)
    by_step = Stairways._fields.index("checkpoint")
    return Stairways(*(column[:count] for column in out[:by_step]), *out[by_step:])


# These allocate nothing, so Numba need not count references to their many arrays (`_nrt`).
@register_jitable(_nrt=False)
def time_at(runs: Runs, row: int, last: int, distance: float) -> float:
    """When the front of the train reaches a distance beyond that of `row`, or a layover short of it."""
    while row < last and runs.distance[row + 1] < distance:
        row += 1
        if runs.layover[row]:
            return runs.arrival[row]
    if row == last:
        return runs.arrival[row]
    share = (distance - runs.distance[row]) / max(runs.distance[row + 1] - runs.distance[row], 1e-3)
    return runs.departure[row] + min(max(share, 0.0), 1.0) * (runs.arrival[row + 1] - runs.departure[row])


@register_jitable(_nrt=False)
def blocking_time(runs: Runs, rules: Rules, train: int, row: int, length_m: float) -> tuple[float, float]:
    """When a train holds the block that it is in just after `row`. NaN if that has no known signals."""
    first, last = runs.first[train], runs.first[train + 1] - 1
    entry, exit_ = row, min(row + 1, last)
    while entry > first and not (runs.signal[entry] or runs.layover[entry]):
        entry -= 1
    while exit_ < last and not (runs.signal[exit_] or runs.layover[exit_]):
        exit_ += 1
    if not (runs.signal[entry] or runs.signal[exit_]):
        return np.nan, np.nan
    if runs.distance[exit_] - runs.distance[entry] > rules.longest_block_m:
        return np.nan, np.nan
    # The approach runs from the signal before, or from a stop since then.
    approach = entry if runs.layover[entry] else max(entry - 1, first)
    while (
        approach > first and not runs.signal[approach] and runs.arrival[approach] == runs.departure[approach]
    ):
        approach -= 1
    start = max(runs.departure[approach], runs.departure[entry] - rules.longest_approach_s)
    end = runs.arrival[exit_]
    if not runs.layover[exit_]:
        end = time_at(runs, exit_, last, runs.distance[exit_] + rules.overlap_m + length_m)
    return start - rules.before_s, end + rules.after_s


@register_jitable(_nrt=False)
def last_start(runs: Runs, first: int, row: int, since: float) -> float:
    """When the train last moved off from a stop at or before `row`, or `since` if that is later."""
    while row > first and runs.arrival[row] == runs.departure[row] and runs.departure[row] > since:
        row -= 1
    return max(runs.departure[row], since)


@njit(cache=True, nogil=True)
def add_steps(
    runs: Runs,
    trains: Trains,
    passes: Traversals,
    checkpoints: Checkpoints,
    rules: Rules,
    progress: Progress,
    out: Stairways,
) -> int:
    """Fill in `out`, and give the number of stairways."""
    open_train, open_leg, open_turn, open_stairway, ready, held_by, held_turn, held_m, reached_s, reached = (
        progress
    )
    stairways, steps, row, turn, leg = 0, 0, -1, 0, 0  # a leg is one train's run between layovers
    blocked_row, blocked = -1, (0.0, 0.0)
    for n in range(len(passes.link)):
        train, link = passes.train[n], passes.link[n]
        first, last = runs.first[train], runs.first[train + 1] - 1
        if last <= first:
            continue
        if row < first:
            row, turn = first, trains.first_turn[train]
        low, high = checkpoints.first[link], checkpoints.first[link + 1]
        for k in range(high - low):
            point = low + k if passes.forward[n] else high - 1 - k
            into = checkpoints.offset[point]
            into = (into if passes.forward[n] else checkpoints.link_length[link] - into) - passes.offset[n]
            if into < -0.2 or into > passes.length[n] + 0.2:
                continue
            distance = passes.distance[n] + into
            section, number = checkpoints.section[point], checkpoints.number[point]
            while row < last - 1 and runs.distance[row + 1] <= distance:
                row += 1
                leg += runs.layover[row]
            while turn < trains.first_turn[train + 1] and trains.turn_distance[turn] < distance:
                turn += 1

            there = time_at(runs, row, last, distance)
            if row != blocked_row:
                blocked_row, blocked = row, blocking_time(runs, rules, train, row, trains.length[train])
            (start, end), method, cleared = blocked, BY_SIGNALS, np.inf
            if np.isnan(start):
                start, end, method, cleared = (
                    there,
                    there + rules.headway_s,
                    BY_HEADWAY,
                    there + rules.headway_s,
                )
            elif checkpoints.sharing[section] != ONE_WAY:
                cleared = time_at(runs, row, last, distance + trains.length[train]) + rules.after_s

            own, side = open_stairway[section], 2 * number + passes.forward[n]
            stayed = open_train[section] == train
            if stayed and turn != open_turn[section]:
                stayed = trains.turn_section[open_turn[section]] == section
            elif held_by[number] == own and held_turn[number] == turn and distance - held_m[number] > 1:
                stayed = False  # it has come round again
            begins = not stayed or open_leg[section] != leg
            if begins:
                out.visit[stairways] = out.visit[own] if stayed else stairways
                own = open_stairway[section] = stairways
                out.section[own], out.entered[own], out.gate[own] = section, there, side
                out.methods[own], out.first_step[own], ready[section] = 0, -1, 0.0
                stairways += 1
            else:
                reached_s[side] += there - out.entered[own]
                reached[side] += 1
            open_train[section], open_leg[section], open_turn[section] = train, leg, turn
            held_by[number], held_turn[number], held_m[number] = own, turn, distance

            # Points are set once the train is ready to start, and are released as its tail clears them.
            if checkpoints.sharing[section] == JUNCTION:
                end = min(end, cleared)
            if checkpoints.sharing[section] != ONE_WAY and method == BY_SIGNALS:
                if begins or checkpoints.sharing[section] == JUNCTION:
                    ready[section] = last_start(runs, first, row, start + rules.before_s) - rules.before_s
                start = max(start, ready[section])
            out.checkpoint[steps], out.next_step[steps] = number, out.first_step[own]
            out.start[steps], out.end[steps] = start - out.entered[own], end - out.entered[own]
            out.first_step[own], out.methods[own], out.cleared[own] = (
                steps,
                out.methods[own] | method,
                cleared,
            )
            out.left[own] = there
            steps += 1
    for own in range(stairways):
        out.rank[own] = out.entered[own] - reached_s[out.gate[own]] / max(reached[out.gate[own]], 1)
        # A single line is given up once the train is off it, though its block may run on beyond.
        step = out.first_step[own] if checkpoints.sharing[out.section[own]] == TWO_WAY else -1
        while step >= 0:
            out.end[step], step = min(out.end[step], out.cleared[own] - out.entered[own]), out.next_step[step]
    return stairways
