"""The timetable as events, and the order in which trains take each piece of railway.

An event is a train reaching a point of its path. Events are numbered train by train, in running order.
An event only ever waits for one that is planned before it, which is why the simulation cannot deadlock.
"""

from typing import NamedTuple

import numpy as np

from railuse.arrays import firsts

NONE = -1


class Claims(NamedTuple):
    """By event: the block, junction or platform that it takes, if any."""

    resource: np.ndarray  # or NONE
    release: np.ndarray  # the event, of the same train, that gives it up
    margin: np.ndarray  # seconds for which it must have been free


class Feeds(NamedTuple):
    """By turnround, join or divide: `target` cannot happen until `need` seconds after `source`."""

    source: np.ndarray
    target: np.ndarray
    need: np.ndarray


class Plan(NamedTuple):
    """Arrays by event, but for `order`."""

    train: np.ndarray
    time: np.ndarray  # planned, in seconds
    spare: np.ndarray  # seconds that can be made up since the train's previous event
    order: np.ndarray  # the events, by planned time
    rank: np.ndarray  # place in that order
    release: np.ndarray
    margin: np.ndarray
    ahead: np.ndarray  # the previous claim on the same resource, or NONE
    held_until: np.ndarray  # the highest rank at which this or an earlier claim on the resource is released


def make_plan(train: np.ndarray, time: np.ndarray, spare: np.ndarray, claims: Claims) -> Plan:
    count = len(train)
    order = sort_order(time)
    rank = np.empty(count, np.int32)
    rank[order] = np.arange(count)

    queue = order[claims.resource[order] != NONE]
    queue = queue[sort_order(claims.resource[queue])]
    resource = claims.resource[queue].astype(np.int64)
    ahead, held_until = np.full(count, NONE, np.int32), np.zeros(count, np.int32)
    ahead[queue[1:]] = np.where(resource[1:] == resource[:-1], queue[:-1], NONE)
    held_until[queue] = (
        np.maximum.accumulate(resource * count + rank[claims.release[queue]]) - resource * count
    )

    columns = (train, time, spare, order, rank, claims.release, claims.margin, ahead, held_until)
    return Plan(*(np.ascontiguousarray(column, np.int32) for column in columns))


def sort_order(values: np.ndarray) -> np.ndarray:
    """A stable argsort of 32-bit values. Sorting them with their positions attached is much faster."""
    tagged = values.astype(np.int64)
    tagged <<= 32
    tagged |= np.arange(len(values), dtype=np.int32)
    tagged.sort()
    return tagged.astype(np.int32)


def train_starts(plan: Plan) -> np.ndarray:
    """Train t has events starts[t] : starts[t + 1]."""
    return firsts(plan.train, int(plan.train.max(initial=-1)) + 1).astype(np.int32)
