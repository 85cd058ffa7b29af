"""Which trains wait for which: turnrounds, joins, divides and attached portions."""

from dataclasses import dataclass

import numpy as np

from railuse.arrays import firsts
from railuse.settings.whatif import WhatifSettings
from railuse.studies.simulation.railway.day import Day
from railuse.studies.simulation.railway.events import Events, time_axis
from railuse.studies.simulation.running.plan import NONE, Feeds, planned_before


@dataclass(frozen=True)
class Workings:
    feeds: Feeds  # in order of `target`, each planned after its `source`
    turnround: np.ndarray  # by feed
    stands: np.ndarray  # rows of two calls: a unit stays in its platform from the one to the other
    associated: int  # turnrounds that an association gave
    learned: int  # and those whose least time is from earlier days

    def halved(self, settings: WhatifSettings) -> np.ndarray:
        need = self.feeds.need
        shorter = np.minimum(need, np.maximum(need // 2, settings.shortest_turnround_s))
        return np.where(self.turnround, shorter, need)


def attached_portions(events: Events) -> tuple[np.ndarray, np.ndarray]:
    """A portion that runs attached is as late as its host last was: the host's events, and the portion's."""
    attached = np.flatnonzero(events.host != NONE)
    if not len(attached):
        return attached, attached
    when = time_axis(events.host[attached], events.time[attached])
    leading = np.searchsorted(time_axis(events.train, events.time), when) - 1
    found = events.train[leading] == events.host[attached]
    return leading[found], attached[found]


def find_workings(day: Day, events: Events, settings: WhatifSettings) -> Workings:
    calls, time = day.calls, events.time
    rows = day.work.arrays("FROM simulated_workings", layover_s=settings.layover_s)
    first_call, train = firsts(calls["train"], day.trains), calls["train"][rows["target"]]
    sets_out = rows["target"] == first_call[train]
    # A train with no unit yet cannot take its platform or a single line, so its very first event waits.
    source = events.arrival[rows["source"]]
    target = np.where(sets_out, events.starts[train], events.departure[rows["target"]])
    booked = time[target] - time[source]
    need = np.minimum(booked if settings.keeps_order else rows["least_s"], settings.longest_turnround_s)

    ends = rows["source"] == first_call[calls["train"][rows["source"]] + 1] - 1
    link, next_link = (
        day.link_at(calls["train"][rows[end]], calls["distance"][rows[end]]) for end in ("source", "target")
    )
    possible = planned_before(time, source, target)
    stays = rows["turnround"] & ends & sets_out & possible & (rows["same_platform"] | (link == next_link))

    host, portion = attached_portions(events)
    source, target = np.append(source[possible], host), np.append(target[possible], portion)
    need = np.append(np.minimum(need, booked)[possible], time[portion] - time[host])
    turnround = rows["turnround"] & possible
    order = np.argsort(target, kind="stable")
    return Workings(
        Feeds(source[order], target[order], need[order]),
        np.append(turnround[possible], np.zeros(len(host), bool))[order],
        np.column_stack([rows["source"], rows["target"]])[stays],
        int((turnround & rows["associated"]).sum()),
        int((turnround & rows["learned"]).sum()),
    )
