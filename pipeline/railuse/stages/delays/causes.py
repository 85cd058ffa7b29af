"""Find where trains were held, by what, and the initial delay or incident that each wait leads back to."""

import numpy as np
import pyarrow as pa
import shapely

from railuse.arrays import components
from railuse.engine.work import Work
from railuse.stages.corridors.spots import name_spots
from railuse.stages.delays.rules import RULES


def run(work: Work, folder: str, *queries: str, **parameters: float) -> None:
    """Run some of a folder's queries in turn. They can read the rules and the delay settings."""
    known = work.settings.delays.model_dump() | RULES | parameters
    for query in queries:
        work.run(f"delay_causes/{folder}/{query}", None, **known)


def find_holds(work: Work) -> None:
    run(work, "holds", "berth_keys", "heard_span")
    run(work, "holds", "heard_steps", "passes", **work.arrow("FROM heard_span").to_pylist()[0])
    work.drop("heard_steps")
    run(work, "holds", "timings", "berth_stops")
    with work.joins_as_written():
        run(work, "holds", "stays")
    run(work, "holds", "long_stays")
    run(work, "timing_points", "slow_legs", "unfollowed_legs")
    run(work, "holds", "holds")


def restart_time(work: Work) -> int:
    """How long a held train may take to pass its signal once the berth ahead clears, going by the day's."""
    run(work, "waits", "restarts")
    trains, typical_s = work.db.sql("SELECT count(*), median(restart_s) FROM restarts").fetchall()[0]
    if trains < RULES["fewest_restarts"]:
        return work.settings.delays.restart_s
    return int(np.clip(3 * typical_s, RULES["shortest_restart_s"], RULES["longest_restart_s"]))


def explain_holds(work: Work) -> None:
    run(work, "waits", "turnrounds", "occupations", "berths_ahead")
    run(work, "timing_points", "encounters", "shared_track", "trains_in_way")
    run(work, "waits", "route_conflicts", "crossings", "waits", restart_s=restart_time(work))


def find_incidents(work: Work) -> None:
    run(work, "chains", "anomalies", "neighbours")
    pairs = work.arrays("FROM neighbours")  # each anomaly has one, if only itself, so all are here
    loss, ends = np.unique([pairs["loss"], pairs["other"]], return_inverse=True)
    work.load("clusters", {"loss": loss, "cluster": components(len(loss), *ends)})
    run(work, "chains", "incident_members")


def place_between_reports(work: Work) -> None:
    run(work, "timing_points", "midway_links")
    links = work.arrays("FROM midway_links")
    lines = shapely.from_wkb(links["geometry"])
    points = shapely.line_interpolate_point(lines, links["share"].clip(0, 1), normalized=True)
    work.load("midway", {"loss": links["loss"], "geometry": pa.array(shapely.to_wkb(points), pa.binary())})


def build(work: Work) -> None:
    find_holds(work)
    explain_holds(work)
    run(work, "chains", "known_trains", "losses", "parents", "chains")
    find_incidents(work)
    place_between_reports(work)
    run(work, "chains", "traced", "knock_on", "initial_delays", "found_incidents")
    name_spots(work, "SELECT *, incident_id AS owner, evidence = 'td' AS track_seen FROM found_incidents")
    run(work, "chains", "incidents")

    named = work.value("SELECT count(*) FROM knock_on")
    work.counts["incidents"] = work.value("SELECT count(*) FROM incidents")
    work.counts["waits on another train"] = named
    work.counts["waits on an unidentified train"] = work.value("SELECT count(*) FROM waits") - named
    if work.value("SELECT EXISTS (FROM trains) AND NOT EXISTS (FROM stays)"):
        work.notes.append(
            "No steps follow any train: causes of delay come from the order of trains at timing points."
            if work.value("SELECT count(reported_lateness_s) FROM timings WHERE own")
            else "No train has both planned and actual times: causes of delay are unknown."
        )
