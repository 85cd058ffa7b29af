"""Which tracks a blockage closes, and where along its path each train meets it."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from railuse.arrays import Columns
from railuse.errors import RailuseError
from railuse.studies.simulation.railway.day import Day
from railuse.studies.simulation.railway.places import Site

if TYPE_CHECKING:
    from railuse.studies.simulation.railway.crossovers import Bypass

NEAR_M = 50.0  # a path that starts or ends this near the spot is at it
HEADINGS = {"up": 1, "down": -1}


@dataclass(frozen=True)
class Obstruction:
    """Arrays by passage: a train's run over the single line, or past the spot if there is no way round."""

    train: np.ndarray
    from_m: np.ndarray
    to_m: np.ndarray
    links: np.ndarray  # the blocked ones
    calls: np.ndarray  # timing points that are blocked, whatever track the train is on
    bypass: "Bypass | None" = None
    at_signal: bool = False  # only trains that have to pass one signal are held
    still_to_pass: np.ndarray | bool = False  # as recorded, when the blockage starts

    @classmethod
    def nothing(cls) -> "Obstruction":
        return cls(*np.zeros((5, 0), int))


def passings(day: Day, site: Site) -> Columns:
    """Each traversal that takes a train past the site."""
    runs, links = day.traversals, day.links
    offsets = np.full(len(links["link"]), np.nan)
    offsets[site.link] = site.offset_m
    row = np.flatnonzero(np.repeat(~np.isnan(offsets), 2)[runs["arc"]] & ~runs["coupled"])
    arc, covered = runs["arc"][row], runs["length"][row]
    link, against = arc // 2, arc % 2 == 1
    whole = links["length_m"][link]
    along = np.where(against, whole - offsets[link], offsets[link])

    # A traversal may cover only part of its link. It then reaches the far end unless the path stops or turns.
    following = np.minimum(row + 1, len(runs["arc"]) - 1)
    goes_on = (runs["train"][following] == runs["train"][row]) & (runs["arc"][following] // 2 != link)
    came_in = (row > 0) & (runs["train"][row - 1] == runs["train"][row]) & (runs["arc"][row - 1] // 2 != link)
    slack = np.maximum(whole - covered, 0)
    earliest, latest = along - np.where(came_in, 0, slack), along - np.where(goes_on, slack, 0)
    into = np.where(came_in, earliest, np.where(goes_on, latest, np.clip(0, earliest, latest)))
    line = links["line"][link]
    heading = np.select([line == 1, line == 2], [1, -1], np.where(against, -1, 1) * links["up_along"][link])
    found = {
        "row": row,
        "link": link,
        "heading": heading,
        "distance": runs["distance"][row] + np.clip(into, 0, covered),
    }
    return {name: column[(into > -NEAR_M) & (into < covered + NEAR_M)] for name, column in found.items()}


def blocked_links(
    day: Day, site: Site, passing: Columns, partial: bool, direction: str | None, seconds: int
) -> np.ndarray:
    link = passing["link"]
    if direction:
        if len(link) and not passing["heading"].any():
            raise RailuseError(f"The track model does not tell up from down at {site.name}. Name a berth.")
        link = np.unique(link[passing["heading"] == HEADINGS[direction]])
    if not partial:
        return link if direction else site.link
    if site.own_link is not None and (not direction or site.own_link in link):
        return np.array([site.own_link])
    time = day.traversals["time"][passing["row"]]
    during = passing["link"][(time >= 0) & (time < seconds)]
    busiest = sorted(
        np.unique(link), key=lambda each: (-(during == each).sum(), -(passing["link"] == each).sum())
    )
    return np.array(busiest[:1], int)


def single_line_runs(day: Day, bypass: "Bypass", past_spot: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The first and last traversal of each run that passes the spot or needs the other line."""
    runs = day.traversals
    between = np.isin(day.links["link"], [*bypass.closed, *bypass.other])
    row = np.flatnonzero(np.repeat(between, 2)[runs["arc"]] & ~runs["coupled"])
    begins = (np.diff(row, prepend=-2) > 1) | (np.diff(runs["train"][row], prepend=-1) != 0)
    affected = np.isin(row, past_spot) | np.isin(runs["arc"][row] // 2, bypass.other)
    kept = np.bincount(np.cumsum(begins) - 1, affected) > 0
    return row[begins][kept], row[np.roll(begins, -1)][kept]


def failed_signal(day: Day, site: Site, passing: Columns) -> Obstruction:
    if site.own_link is None:
        raise RailuseError(
            f"--blockage signal needs a signal or a berth, as AREA:BERTH, and {site.name} is neither."
        )
    runs, found = day.traversals, day.work.arrays("FROM signal_passings", code=site.code)
    train, distance, still_to_pass = found["train"], found["distance"], found["still_to_pass"]
    if not len(train):  # the berth was placed after the day's paths were made
        select = "SELECT direction FROM berths WHERE area_id || ':' || berth = $code"
        facing = day.work.value(select, code=site.code)
        arcs = [2 * site.own_link + (way < 0) for way in ([facing] if facing else [1, -1])]
        passes = np.isin(runs["arc"][passing["row"]], arcs)
        train, distance = runs["train"][passing["row"][passes]], passing["distance"][passes]
        still_to_pass = np.zeros(len(train), bool)
    links = np.array([site.own_link])
    return Obstruction(train, distance, distance, links, site.calls, None, True, still_to_pass)


def obstruct(day: Day, site: Site, kind: str, direction: str | None, seconds: int) -> Obstruction:
    passing, runs, partial = passings(day, site), day.traversals, kind == "partial"
    if kind == "signal":
        return failed_signal(day, site, passing)
    links = blocked_links(day, site, passing, partial, direction, seconds)
    stopped = np.isin(passing["link"], links)
    row, distance = passing["row"][stopped], passing["distance"][stopped]
    if partial and len(links):
        from railuse.studies.simulation.railway.crossovers import find_bypass

        if bypass := find_bypass(day, int(links[0])):
            first, last = single_line_runs(day, bypass, row)
            to_m = runs["distance"][last] + runs["length"][last]
            return Obstruction(
                runs["train"][first], runs["distance"][first], to_m, links, site.calls[:0], bypass
            )
    calls = site.calls[:0] if partial or direction else site.calls
    return Obstruction(runs["train"][row], distance, distance, links, calls)
