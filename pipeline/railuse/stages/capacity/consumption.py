"""Compress each section's planned and actual trains, hour by hour."""

from collections.abc import Iterator
from datetime import timedelta

import numpy as np
import pyarrow as pa

from railuse.arrays import firsts, in_running_order, ranges
from railuse.clock import day_bounds
from railuse.engine.decoding import write_decoded
from railuse.engine.work import Work
from railuse.settings.capacity import CapacitySettings
from railuse.stages.capacity.compression import by_hour_and_day
from railuse.stages.capacity.describe import describe_sections
from railuse.stages.capacity.sections import Layout, lay_out
from railuse.stages.capacity.stairways import (
    JUNCTION,
    ONE_WAY,
    TWO_WAY,
    Checkpoints,
    Rules,
    Runs,
    Trains,
    Traversals,
    build_stairways,
)
from railuse.stages.capacity.tables import CAPACITY, CAPACITY_DAYS, CAPACITY_SECTIONS

SLICE_TRAVERSALS = 4_000_000  # more than this are taken a share of the sections at a time, to bound memory
BATCH_TRAINS = 50_000  # a usual national day in one, since smaller sorts are slower
CRAWL_M_S = 4.5  # 10 mph; booked time beyond what this takes must be spent standing

Slice = tuple[Traversals, Checkpoints]


def rules_of(settings: CapacitySettings) -> Rules:
    return Rules(
        before_s=float(settings.setup_s + settings.sighting_s),
        after_s=float(settings.release_s),
        overlap_m=float(settings.overlap_m),
        longest_approach_s=float(settings.longest_approach_s),
        longest_block_m=float(settings.longest_block_m),
        headway_s=float(settings.headway_s),
    )


def checkpoints_of(layout: Layout, sharing: np.ndarray, wanted: np.ndarray) -> Checkpoints:
    rows = np.flatnonzero(wanted)
    rows = rows[np.lexsort((layout.offset[rows], layout.link[rows]))]
    link_length = layout.links["length_m"]
    return Checkpoints(
        firsts(layout.link[rows], len(link_length)),
        layout.offset[rows],
        layout.section[rows],
        layout.number[rows],
        link_length,
        sharing,
    )


def with_hidden_stands(runs: Runs, layover_s: float) -> Runs:
    """Depot moves are often booked 20 minutes for a few hundred metres. Run them, then lay them over."""
    calls = np.flatnonzero(~runs.signal)
    start, end = calls[:-1], calls[1:]
    spare = (
        runs.arrival[end] - runs.departure[start] - (runs.distance[end] - runs.distance[start]) / CRAWL_M_S
    )
    stands = (spare >= layover_s) & ~np.diff(np.searchsorted(runs.first, calls, "right")).astype(bool)
    start, end = start[stands], end[stands]
    rows, start = ranges(start + 1, end - start), np.repeat(start, end - start)
    runs.arrival[rows] = runs.departure[start] + (runs.distance[rows] - runs.distance[start]) / CRAWL_M_S
    signals = rows[runs.signal[rows]]
    runs.departure[signals] = runs.arrival[signals]
    runs.layover[end] = True
    return runs


def load_some_runs(work: Work, kind: str, train_ids: pa.Array) -> Runs:
    batch = {"train": np.arange(len(train_ids)), "train_id": train_ids}
    ends = {"first_train_id": train_ids[0].as_py(), "last_train_id": train_ids[-1].as_py()}
    points = in_running_order(work.arrays("FROM run_points", batch_trains=batch, **ends))
    del points["seq"]
    runs = Runs(firsts(points.pop("train"), len(train_ids)), *points.values())
    # A train that really crawls is held on the running line, and does block it.
    return with_hidden_stands(runs, work.settings.capacity.layover_s) if kind == "planned" else runs


def load_runs(work: Work, kind: str) -> Runs:
    """Batches are copied into place, since sorting or joining them all would hold every point twice."""
    train_ids = work.column("SELECT train_id FROM numbered_trains ORDER BY train")
    points = work.value("SELECT count(*) FROM path_points WHERE kind = $kind")
    first, filled = np.zeros(len(train_ids) + 1, np.int64), 0
    columns: list[np.ndarray] = []
    for train in range(0, len(train_ids), BATCH_TRAINS):
        starts, *batch = load_some_runs(work, kind, train_ids[train : train + BATCH_TRAINS])
        columns = columns or [np.empty(points, column.dtype) for column in batch]
        for column, part in zip(columns, batch, strict=True):
            column[filled : filled + len(part)] = part
        first[train : train + len(starts)] = filled + starts
        filled += starts[-1]
    return Runs(first, *columns)


def load_traversals(work: Work, checkpoints: Checkpoints) -> Traversals:
    checked = {"link": np.flatnonzero(np.diff(checkpoints.first))}
    columns = in_running_order(work.arrays("FROM checked_traversals", checked_links=checked))
    del columns["seq"]
    return Traversals(*columns.values())


def load_trains(work: Work) -> Trains:
    length = work.arrays("SELECT length_m FROM train_lengths")["length_m"]
    turns = work.arrays("SELECT train, distance_m, section FROM turns_back WHERE kind = $kind")
    return Trains(length, firsts(turns["train"], len(length)), turns["distance_m"], turns["section"])


def slices(work: Work, layout: Layout) -> Iterator[Slice]:
    shares = 1 + work.value("SELECT count(*) FROM traversals") // SLICE_TRAVERSALS
    sharing = work.arrays(f"""
        SELECT CASE WHEN section_type = 'junction' THEN {JUNCTION} WHEN direction = 'both' THEN {TWO_WAY}
            ELSE {ONE_WAY} END AS sharing
        FROM capacity_sections ORDER BY section""")["sharing"]
    for share in range(shares):
        checkpoints = checkpoints_of(layout, sharing, layout.section % shares == share)
        if len(checkpoints.number):
            yield load_traversals(work, checkpoints), checkpoints


def compress_kind(work: Work, layout: Layout, kind: str) -> pa.Table:
    def compressed(piece: Slice) -> pa.Table:
        rows = by_hour_and_day(build_stairways(runs, trains, *piece, rules), piece[1], ran=kind == "actual")
        return rows.append_column("kind", pa.repeat(kind, len(rows)))

    with work.given(kind=kind):
        runs, trains, rules = load_runs(work, kind), load_trains(work), rules_of(work.settings.capacity)
        return pa.concat_tables(work.map(compressed, slices(work, layout)))


def line_rates(work: Work) -> dict[str, object]:
    elr = work.column("SELECT DISTINCT elr FROM used_links")
    hourly, daily = zip(*map(work.settings.capacity.rates, elr.to_pylist()), strict=True)
    return {"elr": elr, "hourly_rate": hourly, "daily_rate": daily}


def build(work: Work) -> None:
    if not work.value("SELECT count(*) FROM utilisation"):
        work.start(CAPACITY_SECTIONS, CAPACITY, CAPACITY_DAYS)
        return
    layout = lay_out(work)
    describe_sections(work, layout)
    hours = pa.concat_tables(compress_kind(work, layout, kind) for kind in ("planned", "actual"))
    start, end = day_bounds(work.day)
    work.bind(
        compressed_hours=hours, line_rates=line_rates(work), day_hours=(end - start) // timedelta(hours=1)
    )
    sections = "SELECT * EXCLUDE (section, link_ids) FROM capacity_sections ORDER BY section"
    write_decoded(work, CAPACITY, "FROM capacity", section=sections)
