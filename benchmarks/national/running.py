"""A day's running: each train's lateness wanders on its own, so trains do not queue."""

from datetime import date

import numpy as np
import polars as pl

from national.routes import Routes
from national.schedules import rows_for
from railuse.synthetic.reporting import Running, midnight_s, td_rows

CANCELLED = 0.015
NOT_ACTIVATED = 0.005
HELD = 0.0015  # the chance, at each event, of a delay of some minutes
SIGNALLING_MESSAGES_A_STEP = 1.7
HEX = pl.Series([f"{n:02X}" for n in range(256)])


def day_runs(
    routes: Routes, trains: pl.DataFrame, locations: pl.DataFrame, day: date, rng: np.random.Generator
) -> pl.DataFrame:
    origins = routes.calls.filter(pl.col("arrival_s").is_null())["location"]
    return trains.with_columns(
        pl.col("origin_s") + midnight_s(day),
        run=pl.int_range(pl.len()),
        service_date=day,
        source=pl.lit("C"),
        origin_stanox=locations["stanox"].gather(origins.gather(trains["route"])),
        activated=rng.random(len(trains)) >= NOT_ACTIVATED,
        cancelled=rng.random(len(trains)) < CANCELLED,
        revised_headcode=pl.lit(None, pl.String),
        revised_s=pl.lit(None, pl.Int64),
    )


def lateness(events: pl.DataFrame, rng: np.random.Generator) -> pl.Series:
    """Trains lose time by chance and win a little back on each leg, but are never early."""
    count, at_origin = len(events), pl.col("run").is_first_distinct()
    lost = rng.exponential(9, count) + (rng.random(count) < HELD) * rng.exponential(300, count)
    start = rng.exponential(np.where(rng.random(count) < 0.06, 240, 20))
    won = (0.07 * pl.col("after_s").diff()).clip(0, 30)
    changes = events.select("run", change=pl.when(at_origin).then(start).otherwise(pl.lit(lost) - won))
    drift = pl.col("change").cum_sum()
    return changes.select((drift - drift.cum_min().clip(upper_bound=0)).over("run")).to_series()


def operate(routes: Routes, runs: pl.DataFrame, locations: pl.DataFrame, rng: np.random.Generator) -> Running:
    ran = runs.filter(~pl.col("cancelled"))
    events, event_owner, first_event = rows_for(routes.events, ran["route"].to_numpy())
    moves, move_owner, first_move = rows_for(routes.moves, ran["route"].to_numpy())
    events = events.with_columns(
        ran["run"].gather(event_owner),
        locations["stanox"].gather(events["location"]),
        planned_s=pl.col("after_s") + ran["origin_s"].gather(event_owner),
        passage=pl.col("move") + first_move[event_owner],
        platform=pl.when("down").then(pl.lit("1")).otherwise(pl.lit("2")),
    )
    timings = events.select(
        *("run", "stanox", "platform", "arrives", "down", "public", "terminates", "planned_s", "passage"),
        actual_s=pl.col("planned_s") + lateness(events, rng).cast(pl.Int64),
    )
    actual_s = timings["actual_s"].to_numpy()
    event = first_event[move_owner] + moves["event"].to_numpy()
    time_s = actual_s[event] + (moves["share"].to_numpy() * np.diff(actual_s)[event]).astype(int)
    passages = moves.select(
        "signal", "next_signal", ran["run"].gather(move_owner), passage=pl.int_range(pl.len()), time_s=time_s
    )
    shown = timings.group_by("run").agg(
        shown_s=pl.col("actual_s").first() - 30, cleared_s=pl.col("actual_s").last() + 30
    )
    return Running(runs.join(shown, on="run", how="left", maintain_order="left"), passages, timings)


def signalling_messages(steps: pl.DataFrame, rng: np.random.Generator) -> pl.DataFrame:
    """S-class updates, which are most of the real feed. They mean nothing here."""
    count = int(SIGNALLING_MESSAGES_A_STEP * len(steps))
    near = steps.select("area_id", "time_s")[rng.integers(0, len(steps), count)]
    address, data = (pl.lit(HEX.gather(rng.integers(0, len(HEX), count))) for _ in range(2))
    return td_rows(near, "SF", pl.col("time_s") + rng.integers(-20, 20, count), address=address, data=data)
