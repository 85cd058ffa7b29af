"""Chain TD steps into runs, and give each run to one train, known or not.

A day decides the steps from 22:00 on the evening before until its own 22:00. That covers a train that moves
before its midnight start, and leaves two hours in view on either side without reading the next day.
"""

from datetime import datetime, timedelta
from functools import partial

import pyarrow as pa
import pyarrow.compute as pc

from railuse.clock import day_bounds
from railuse.engine.decoding import decoded, lookup
from railuse.engine.work import Work
from railuse.lake.batches import GROUP_ROWS
from railuse.stages.trains.chains import load_run_groups, load_runs, load_stints
from railuse.stages.trains.queries import tables
from railuse.stages.trains.tables import BERTH_SIGHTINGS, STEP_MATCHES

CONTEXT = timedelta(hours=2)
MOST_ROUNDS = 6
LIMITS = {
    "standing_s": 180,  # a description that rests this long may leave as another train
    "longest_wait_s": 7200,  # in one berth
    "hand_over_s": 600,  # from the last step in one describer to the first in the next
    "overlap_s": 420,  # for which two describers may both follow a train
    "same_area_overlap_s": 60,
    "early_scale_s": 120,  # a fit falls by a factor of e for this much early running
    "late_scale_s": 900,
    "off_route_m": 15_000,
    "missed_messages": 20,  # that must have been due for a silence to be a gap
    "neighbours_m": 40_000,  # between the SMART places of two describers that hand over
    "longest_outage_s": 3600,  # through which a train with no schedule is followed
    "place_error_m": 3000,
    "top_speed_m_s": 55,
    "echo_s": 15,  # between two describers' reports of one step
}


def settle_claims(work: Work) -> None:
    """Award runs in rounds, since each award rules out other claims and can make an ambiguous run clear."""
    parameters = LIMITS | work.settings.matching.model_dump()
    tables(work, "matching/awards", "conflicts", "open_claims", **parameters)
    for _ in range(MOST_ROUNDS):
        tables(work, "matching/awards", "awards", **parameters)
        if not work.value("SELECT count(*) FROM awards"):
            break
        work.run("matching/awards/awarded_stints", into="run_stints")
        tables(work, "matching/awards", "open_claims")


def write_matches(work: Work, heard: pa.Table, bounds: dict[str, datetime]) -> None:
    """The verdict on each step that this day decides. One of no train is filed under its own date."""
    edge_ms, time_ms = (
        {name: int(1000 * edge.timestamp()) for name, edge in bounds.items()},
        pc.field("time_ms"),
    )
    decided = heard.select(["stint", "move", "time_ms", "turn"]).filter(
        (pc.field("stint") >= 0) & (time_ms >= edge_ms["decide_start"]) & (time_ms < edge_ms["decide_end"])
    )
    lookups = {
        "move": lookup(work, "SELECT area_id, from_berth, to_berth FROM td_moves"),
        "stint": lookup(work, "FROM verdicts"),
    }
    work.start(STEP_MATCHES)
    for first in range(0, len(decided), GROUP_ROWS):
        steps = decoded(decided.slice(first, GROUP_ROWS), lookups)
        own_date = pc.if_else(
            pc.less(steps["time_ms"], edge_ms["day_start"]), work.day - timedelta(1), work.day
        )
        steps = steps.append_column("filed_date", pc.coalesce(steps["train_date"], own_date))
        work.append(
            STEP_MATCHES, steps.append_column("time", steps["time_ms"].cast(pa.timestamp("ms", "UTC")))
        )


def build(work: Work) -> None:
    start, end = day_bounds(work.day)
    bounds = {
        "view_start": start - 2 * CONTEXT,
        "decide_start": start - CONTEXT,
        "day_start": start,
        "decide_end": end - CONTEXT,
        "day_end": end,
    }
    parameters = LIMITS | bounds | work.settings.matching.model_dump()
    run = partial(tables, work, "matching/runs", **parameters)

    run("td_moves", "threads")
    heard = load_stints(work, bounds["view_start"], LIMITS["standing_s"])
    work.view("trust/booked_calls")
    run("feed_gaps", "stints")
    if not work.value("SELECT count(*) FROM td_moves WHERE msg_type <> 'CT'"):
        work.start(STEP_MATCHES, BERTH_SIGHTINGS)
        return

    work.db.execute("CREATE TEMP VIEW moves AS FROM td_moves WHERE is_step")
    run("known_trains", "recent_reports", "train_headcodes", "expected_places", "train_spans")
    work.run("matching/awards/stanox_points")
    run("smart_moves", "learned_moves", "sightings", "reported_stints", "area_pairs", "stint_links")
    work.drop("recent_reports")
    load_runs(work)
    run("run_stints")
    tables(work, "matching/awards", "claims", **parameters)
    settle_claims(work)
    work.run("matching/awards/redescriptions", into="claims", **parameters)
    settle_claims(work)
    tables(work, "matching/unplanned", "whole_runs", "run_joins", **parameters)
    load_run_groups(work)
    work.run("matching/unplanned/unplanned_stints", into="run_stints", **parameters)
    tables(work, "matching/awards", "verdicts", "berth_sightings", **parameters)
    write_matches(work, heard, bounds)
