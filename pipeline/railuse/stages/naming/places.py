"""Name places as railway people do."""

import re

import numpy as np
from scipy.spatial import KDTree

from railuse.engine.work import Work
from railuse.stages.naming.tables import PLACE_NAMES

WORD = re.compile(r"[A-Z0-9][A-Z0-9'.&]*")
INITIALS = re.compile(
    r"[A-Z]|.*[0-9&].*|([A-Z]\.)+[A-Z]?|TMD|[DE]MU|[CDH]H?S|CSD|[DU][GP]L|G[BF]|GBRF|DBS|DRS|LC|SB|FLT"
)
JUNCTION = re.compile(r"(JN|JCN|JCT|JNCT?N?)\.?")
SMALL_WORDS = frozenset({"AND", "ON", "UPON", "UNDER", "IN", "LE", "OF"})
BARE_JUNCTION = re.compile(r"((North|South|East|West|Station|Central) )+Junction")
NEAR_STATION_M = 3000.0  # how far a bare junction may be from the station that it is named after


def out_of_capitals(name: str) -> str:
    def word(found: re.Match[str]) -> str:
        if JUNCTION.fullmatch(found[0]):
            return "Junction"
        if found.start() and found[0] in SMALL_WORDS:
            return found[0].lower()
        return found[0] if INITIALS.fullmatch(found[0]) else found[0].capitalize()

    return " ".join((WORD.sub(word, name) if name.isupper() else name).split())


def build(work: Work) -> None:
    places = work.arrays("FROM listed_names")
    listed = zip(places["name"], places["tiploc"], strict=True)
    names = np.array([out_of_capitals(name) or tiploc for name, tiploc in listed], object)
    xy = np.column_stack([places["easting_m"], places["northing_m"]])
    located = np.isfinite(xy).all(axis=1)
    stations = np.flatnonzero(places["station"] & located)
    bare = np.flatnonzero(located & np.array([bool(BARE_JUNCTION.fullmatch(name)) for name in names], bool))
    if len(stations):
        distance, nearest = KDTree(xy[stations]).query(xy[bare])
        near = distance < NEAR_STATION_M
        names[bare[near]] = names[stations[nearest[near]]] + " " + names[bare[near]]
    work.write(PLACE_NAMES, {"tiploc": places["tiploc"], "name": names})
