"""Chain TD steps into runs, and give each run to one train, known or not.

A day decides the steps from 22:00 on the evening before until its own 22:00. That covers a train that moves
before its midnight start, and leaves two hours in view on either side without reading the next day.
"""

from datetime import datetime, timedelta

import pyarrow as pa
import pyarrow.compute as pc

from railuse.clock import day_bounds
from railuse.engine.decoding import decoded, lookup
from railuse.engine.work import Work
from railuse.engine.workspace import no_rows
from railuse.lake.batches import GROUP_ROWS
from railuse.stages.trains.chains import chain_messages, first_chains, run_journeys
from railuse.stages.trains.graphs import ASSIGNED_RUNS, REDESCRIPTIONS
from railuse.stages.trains.tables import BERTH_SIGHTINGS, STEP_MATCHES

CONTEXT = timedelta(hours=2)
MOST_ROUNDS = 6


def assign_in_rounds(work: Work, assigned: pa.Table) -> pa.Table:
    """Each run that is assigned rules out other candidates, and so can make an ambiguous run clear."""
    for _ in range(MOST_ROUNDS):
        more = work.arrow("FROM round_assignments", assigned_runs=assigned)
        if not len(more):
            break
        assigned = pa.concat_tables([assigned, more])
    return assigned


def assign_runs(work: Work) -> None:
    """By headcode first, since a wrong description shows only next to a run whose train is known."""
    with work.given(redescriptions=no_rows(REDESCRIPTIONS)):
        assigned = assign_in_rounds(work, no_rows(ASSIGNED_RUNS))
    work.bind(redescriptions=work.arrow("FROM redescribed_runs", assigned_runs=assigned))
    work.bind(assigned_runs=assign_in_rounds(work, assigned))


def write_matches(work: Work, messages: pa.Table, bounds: dict[str, datetime]) -> None:
    """Each step that this day decides, with its train. One of no train is filed under its own date."""
    edge_ms = {name: int(1000 * edge.timestamp()) for name, edge in bounds.items()}
    time_ms = pc.field("time_ms")
    decided = messages.select(["chain", "move", "time_ms", "turn"]).filter(
        (pc.field("chain") >= 0) & (time_ms >= edge_ms["decide_start"]) & (time_ms < edge_ms["decide_end"])
    )
    lookups = {
        "move": lookup(work, "SELECT area_id, from_berth, to_berth FROM td_moves"),
        "chain": lookup(work, "FROM chain_matches"),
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
    work.bind(**bounds)
    messages, chains = chain_messages(work)
    work.bind(chained_messages=messages)
    if not work.value("SELECT count(*) FROM td_moves WHERE msg_type <> 'CT'"):
        work.start(STEP_MATCHES, BERTH_SIGHTINGS)
        return
    work.bind(first_chains=first_chains(work, chains))
    assign_runs(work)
    work.bind(run_journeys=run_journeys(work, chains))
    write_matches(work, messages, bounds)
