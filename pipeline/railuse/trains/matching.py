"""Chain TD steps into runs, and give each run to one train.

A day decides the steps from 22:00 on the evening before until its own 22:00. That covers a train that moves
before its midnight start, and leaves two hours in view on either side without reading the next day.
"""

from datetime import timedelta
from functools import partial

from railuse.lake.database import select_files
from railuse.trains.chains import load_runs, load_stints
from railuse.trains.clock import day_bounds
from railuse.trains.queries import tables, view
from railuse.trains.tables import STEP_MATCHES
from railuse.work import Work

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
}


def settle_claims(work: Work) -> None:
    """Award runs in rounds, since each award rules out other claims and can make an ambiguous run clear."""
    parameters = LIMITS | work.settings.matching.model_dump()
    tables(work, "conflicts", "open_claims", **parameters)
    for _ in range(MOST_ROUNDS):
        tables(work, "awards", **parameters)
        if not work.value("SELECT count(*) FROM awards"):
            break
        work.run("trains/awarded_stints", into="run_stints")
        tables(work, "open_claims")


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
    run = partial(tables, work, **parameters)

    view(work, "booked_calls")
    run("heard", "feed_gaps", "steps")
    if not work.value("SELECT count(*) FROM steps"):
        work.db.execute(f"CREATE VIEW step_matches AS {select_files(STEP_MATCHES, [])}")
        return

    run("known_trains", "recent_reports", "train_headcodes", "expected_places", "train_spans")
    run("step_links")
    load_stints(work)
    work.db.execute("DROP TABLE heard; DROP TABLE step_links")  # the largest, and no longer needed
    run("stints", "moves", "smart_moves", "learned_moves", "sightings", "reported_stints", "stint_links")
    load_runs(work)
    run("run_stints", "stanox_points", "claims")
    settle_claims(work)
    work.run("trains/redescriptions", into="claims", **parameters)
    settle_claims(work)
    run("step_matches")
    work.in_order.add(STEP_MATCHES.name)
