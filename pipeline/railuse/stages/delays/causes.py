"""Find where trains were held, by what, and the initial delay or incident that each wait leads back to."""

import numpy as np

from railuse.arrays import Columns, components
from railuse.clock import day_bounds
from railuse.engine.work import Work
from railuse.stages.delays.graphs import LONGEST_RESTART_S, SHORTEST_RESTART_S
from railuse.stages.delays.whereabouts import midway_points, points_on_track

FEWEST_RESTARTS = 10  # from which to learn the time to move off


def time_to_move_off(work: Work) -> int:
    """How long a held train may take to pass its signal once the berth ahead clears, going by the day's."""
    trains, typical_s = work.rows("SELECT count(*), median(restart_s) FROM restarts")[0]
    if trains < FEWEST_RESTARTS:
        return work.settings.delays.restart_s
    return int(np.clip(3 * typical_s, SHORTEST_RESTART_S, LONGEST_RESTART_S))


def anomaly_clusters(work: Work) -> Columns:
    pairs = work.arrays("FROM anomaly_pairs")  # each anomaly has one, if only itself, so all are here
    loss, ends = np.unique([pairs["loss"], pairs["other"]], return_inverse=True)
    return {"loss": loss, "cluster": components(len(loss), *ends)}


def build(work: Work) -> None:
    work.bind(midnight_s=day_bounds(work.day)[0].timestamp(), **work.records("FROM step_span")[0])
    work.bind(move_off_s=time_to_move_off(work))
    work.bind(anomaly_clusters=anomaly_clusters(work))
    work.bind(midway_points=midway_points(work))
    work.bind(track_pieces=points_on_track(work))
    named = work.value("SELECT count(*) FROM knock_on")
    work.counts["incidents"] = work.value("SELECT count(*) FROM incidents")
    work.counts["waits on another train"] = named
    work.counts["waits on an unidentified train"] = work.value("SELECT count(*) FROM waits") - named
    if work.value("SELECT EXISTS (FROM trains) AND NOT EXISTS (FROM berth_stays)"):
        work.notes.append(
            "No steps follow any train: causes of delay come from the order of trains at timing points."
            if work.value("SELECT count(reported_lateness_s) FROM call_timings WHERE own")
            else "No train has both planned and actual times: causes of delay are unknown."
        )
