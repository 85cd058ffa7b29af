"""Match OpenStreetMap's ways to the links by distance and bearing, and lay the user's figures on top."""

import numpy as np
import pyarrow as pa
import shapely

from railuse.arrays import Columns, after, before, last_marked, next_marked, pick, ranges
from railuse.engine.work import Work
from railuse.settings.driving import DrivingSettings

SAMPLE_M = 100.0
# The two maps differ by more than the gap between tracks, so nearness cannot tell one from its neighbour.
# A running line takes the fastest way that is this much further off than the nearest. Other track takes that.
ALONGSIDE_M = {"1": 12.0, "2": 5.0, "4": 12.0}  # by the second digit of the track id: main, slow and single
LOOP_MPH = 30  # a way this slow, beside one that has no speed, is more likely a loop than the running line
BRIDGED_SAMPLES = 5  # a gap this short between two speeds on a link takes the lower


def sample_links(lines: np.ndarray) -> Columns:
    """Even stretches of each link, with the point and heading at the middle of each."""
    length = shapely.length(lines)
    counts = np.maximum(np.round(length / SAMPLE_M), 1).astype(int)
    link = np.repeat(np.arange(len(lines)), counts)
    span = (length / counts)[link]
    start = ranges(np.zeros_like(counts), counts) * span
    behind, ahead = (
        shapely.get_coordinates(shapely.line_interpolate_point(lines[link], start + share * span))
        for share in (0.4, 0.6)
    )
    return {"link": link, "from_m": start, "xy": (behind + ahead) / 2, "heading": ahead - behind}


def ways_beside(samples: Columns, ways: np.ndarray, settings: DrivingSettings) -> tuple[np.ndarray, ...]:
    """Each sample and way that are close and nearly parallel, with the distance between them."""
    xy, owner = shapely.get_coordinates(ways, return_index=True)
    first = np.flatnonzero((owner[1:] == owner[:-1]) & (xy[1:] != xy[:-1]).any(axis=1))
    segments = shapely.STRtree(shapely.linestrings(np.stack([xy[first], xy[first + 1]], axis=1)))
    reach = settings.osm_distance_m
    sample, segment = segments.query(shapely.box(*(samples["xy"] - reach).T, *(samples["xy"] + reach).T))
    start = first[segment]
    along, toward, heading = (
        xy[start + 1] - xy[start],
        samples["xy"][sample] - xy[start],
        samples["heading"][sample],
    )
    length = np.hypot(*along.T)
    share = (toward * along).sum(axis=1) / length**2
    distance = np.hypot(*(toward - share.clip(0, 1)[:, None] * along).T)
    parallel = np.abs((along * heading).sum(axis=1)) >= (
        np.cos(np.radians(settings.osm_bearing_deg)) * length * np.hypot(*heading.T)
    )
    near = parallel & (distance <= reach)
    return sample[near], owner[start[near]], distance[near]


def matched_speeds(
    samples: Columns, kind: np.ndarray, ways: Columns, settings: DrivingSettings
) -> np.ndarray:
    """The speed at each sample, or NaN. Running lines ignore sidings and crossovers."""
    sample, way, distance = ways_beside(samples, shapely.from_wkb(ways["geometry"]), settings)
    link, count = samples["link"], len(samples["link"])
    alongside = np.select([kind == each for each in ALONGSIDE_M], list(ALONGSIDE_M.values()))[link]
    wanted = ~((alongside[sample] > 0) & ways["minor"][way])
    sample, speed, distance = sample[wanted], ways["speed_mph"][way[wanted]], distance[wanted]
    nearest = np.full(count, np.inf)
    np.minimum.at(nearest, sample, distance)
    close = distance <= nearest[sample] + alongside[sample]
    found = np.full(count, np.nan)
    np.fmax.at(found, sample[close], speed[close])
    untagged = np.bincount(sample[close & np.isnan(speed)], minlength=count) > 0
    found[untagged & (found <= LOOP_MPH)] = np.nan

    behind, ahead = last_marked(~np.isnan(found), link), next_marked(~np.isnan(found), link)
    bridged = np.minimum(pick(found, behind), pick(found, ahead))
    found = np.where(ahead - behind <= BRIDGED_SAMPLES + 1, bridged, found)
    # One sample that differs from both its neighbours has strayed onto another track.
    return np.where(before(found, link) == after(found, link), before(found, link), found)


def build(work: Work) -> None:
    ways = work.arrays("SELECT speed_mph, service IS NOT NULL AS minor, geometry FROM osm_ways")
    links = work.arrays("""
        SELECT link_id, coalesce(track_id[2], '1') AS kind, geometry FROM track_links
        WHERE EXISTS (FROM osm_ways) ORDER BY link_id""")
    link, from_m, speed = np.zeros(0, int), np.zeros(0), np.zeros(0)
    if len(links["link_id"]):
        samples = sample_links(shapely.from_wkb(links["geometry"]))
        speed = np.nan_to_num(matched_speeds(samples, links["kind"], ways, work.settings.driving))
        changes = before(speed, samples["link"]) != speed
        link, from_m, speed = samples["link"][changes], samples["from_m"][changes], speed[changes]
    speed_mph = pa.array(speed, mask=speed == 0)
    work.bind(
        osm_changes={"link_id": links["link_id"][link], "from_m": from_m.round(1), "speed_mph": speed_mph}
    )
    if unmatched := work.value("FROM unmatched_speed_rows"):
        work.notes.append(
            f"{unmatched:,} rows of line speeds and gradients match no link's ELR, track and mileage."
        )
