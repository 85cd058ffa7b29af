"""Turn what a user calls a place into the tracks that pass it."""

import re
from dataclasses import dataclass

import numpy as np
import shapely

from railuse.errors import RailuseError
from railuse.studies.simulation.graphs import ABREAST_M, ONE_PLACE_M, PUNCTUATION, QUALIFIERS
from railuse.studies.simulation.railway.day import Day

ONE_SIGNAL_M = 5.0  # a signal at a describer boundary has several berths


@dataclass(frozen=True)
class Site:
    """A cross-section of the railway."""

    code: str
    name: str
    point: shapely.Point
    link: np.ndarray  # by track
    offset_m: np.ndarray
    calls: np.ndarray  # the timing points that are here
    own_link: int | None = None  # a berth's track


def link_lines(day: Day, links: np.ndarray) -> np.ndarray:
    return shapely.from_wkb(day.work.column("SELECT geometry FROM simulated_links").take(links).to_pylist())


def find_site(day: Day, place: str) -> Site:
    wanted = place.strip().upper()
    key, short_key = (
        re.sub(out, "", wanted.replace("&", "AND")) or None for out in (PUNCTUATION, QUALIFIERS)
    )
    matches = day.work.records("FROM place_matches", place=wanted, key=key, short_key=short_key)
    if not matches:
        alike = ", ".join(day.work.arrays("FROM place_suggestions", place=wanted)["label"])
        raise RailuseError(
            f"No station, TIPLOC, STANOX or berth is called {place!r}."
            + (alike and f" Did you mean: {alike}?")
        )
    first = matches[0]
    code, name, is_berth = first["code"], first["name"], first["tiplocs"] is None
    if first["geometry"] is None:
        raise RailuseError(f"{name} has no position in the lake. Name a place near it.")
    points = shapely.from_wkb([match["geometry"] for match in matches])
    if shapely.distance(points[0], points).max() > (ONE_SIGNAL_M if is_berth else ONE_PLACE_M):
        choices = ", ".join(each["code"] + f" ({each['name']})" * (not is_berth) for each in matches[:12])
        raise RailuseError(f"{place!r} could be any of {len(matches)} places. Give one of: {choices}.")
    if is_berth:
        return berth_site(day, code, name, points[0], first["link_id"], first["offset_m"])

    codes = sorted({tiploc for match in matches for tiploc in match["tiplocs"]})
    select = "SELECT call FROM simulated_calls WHERE list_contains($codes, tiploc) ORDER BY call"
    calls = day.work.arrays(select, codes=codes)["call"]
    timed = np.unique(day.link_at(day.calls["train"][calls], day.calls["distance"][calls]))
    tracks = day.work.arrays("FROM place_tracks", codes=codes, timed=timed.tolist())
    if not len(tracks["link"]):
        raise RailuseError(f"{name} ({code}) is not on the track model. Name a place near it.")
    return Site(code, " ".join(name.split()), points[0], tracks["link"], tracks["offset_m"], calls)


def berth_site(day: Day, code: str, name: str, point: shapely.Point, link_id: str, offset_m: float) -> Site:
    found = day.work.rows("SELECT link FROM simulated_links WHERE link_id = $link_id", link_id=link_id)
    if not found:
        raise RailuseError(f"{name} is not on the track model. Name a place near it.")
    own, links = found[0][0], day.links
    reach = (
        np.hypot(links["start_easting_m"] - point.x, links["start_northing_m"] - point.y) - links["length_m"]
    )
    near = np.union1d(np.flatnonzero(reach <= ABREAST_M), [own])
    lines = link_lines(day, near)
    offsets = np.where(near == own, offset_m, shapely.line_locate_point(lines, point))
    # A link whose nearest point is one of its ends stops short of the signal.
    passes = (offsets > 0) & (offsets < shapely.length(lines)) & (shapely.distance(lines, point) <= ABREAST_M)
    kept = passes | (near == own)
    return Site(code, name, point, near[kept], offsets[kept], np.zeros(0, int), own)
