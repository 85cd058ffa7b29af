"""What the train describers and TRUST would report of some running. Times are UTC epoch seconds."""

from dataclasses import dataclass
from datetime import date
from string import ascii_uppercase

import numpy as np
import polars as pl

from railuse.clock import day_bounds
from railuse.synthetic.text import digits, template

STEP = ["area_id", "from_berth", "to_berth"]
HAND_OVER_LAG_S = 3
FRINGE_LEAD_S = 20  # a fringe berth is filled this long before the hand-over, and emptied this long after
JUNK = ("*T3*", "DETS", "STBY", "BLOK", "----")
# A signal has a number in its own describer, and a letter and number in a neighbour's.
BERTH = digits(pl.col("number"), 4)
FRINGE_BERTH = pl.col("prefix").str.tail(1) + digits(pl.col("number"), 3)


@dataclass(frozen=True)
class Running:
    """
    runs: run, service_date, uid, headcode, toc_id, source, stp, start, end, origin_stanox, origin_s,
        train_id, revised_id, activated, cancelled, revised_headcode, revised_s, and when the description was
        put in its first berth (shown_s) and taken out of its last (cleared_s; null if it was overwritten)
    passages, in order: passage, run, signal, next_signal, time_s
    timings, in order: run, stanox, platform, arrives, down, public, terminates, planned_s, actual_s, and
        the passage that reports it, if any
    """

    runs: pl.DataFrame
    passages: pl.DataFrame
    timings: pl.DataFrame


def midnight_s(day: date) -> int:
    return int(day_bounds(day)[0].timestamp())


def berth_steps(running: Running, signals: pl.DataFrame) -> pl.DataFrame:
    """A step for each passage, and at a hand-over a second one (`echo`) from the describer ahead."""
    names = signals.select("area_id", berth=BERTH, fringe=FRINGE_BERTH)
    ahead = names[running.passages["next_signal"]].rename(lambda name: f"next_{name}")
    moves = running.passages.hstack(names[running.passages["signal"]]).hstack(ahead)
    described = running.runs.select("run", "headcode", "revised_headcode", "revised_s")
    moves = moves.join(described, on="run", maintain_order="left").with_columns(
        descr=pl.when(pl.col("time_s") > pl.col("revised_s")).then("revised_headcode").otherwise("headcode"),
        hand_over=pl.col("area_id") != pl.col("next_area_id"),
    )
    shared = ("passage", "run", "descr", "hand_over")
    to_berth = pl.when("hand_over").then("next_fringe").otherwise("next_berth")
    own = moves.select(*shared, "time_s", "area_id", from_berth="berth", to_berth=to_berth, echo=False)
    echoes = moves.filter("hand_over").select(
        *shared,
        pl.col("time_s") + HAND_OVER_LAG_S,
        area_id="next_area_id",
        from_berth="fringe",
        to_berth="next_berth",
        echo=True,
    )
    return pl.concat([own, echoes]).sort("passage", "echo")


def td_rows(
    rows: pl.DataFrame, msg_type: str, time_s: str | pl.Expr, **fields: str | pl.Expr
) -> pl.DataFrame:
    return rows.select("area_id", time_s=time_s, msg_type=pl.lit(msg_type), **fields)


def berth_messages(steps: pl.DataFrame, runs: pl.DataFrame, sent: pl.DataFrame) -> pl.DataFrame:
    """The steps that were `sent`, with the interposes and cancels that go with all of the `steps`."""
    ends = runs.select("run", "shown_s", "cleared_s", "revised_s")
    first = steps.filter(pl.col("run").is_first_distinct()).join(ends, on="run", maintain_order="left")
    last = (
        steps.filter(pl.col("run").is_last_distinct())
        .join(ends, on="run", maintain_order="left")
        .drop_nulls("cleared_s")
    )
    renamed = steps.filter(pl.col("descr") != pl.col("descr").shift(), ~pl.col("run").is_first_distinct())
    entering, leaving = steps.filter("echo"), steps.filter("hand_over", ~pl.col("echo"))
    interpose, cancel = (
        {"to_berth": "from_berth", "descr": "descr"},
        {"from_berth": "to_berth", "descr": "descr"},
    )
    messages = [
        td_rows(sent, "CA", "time_s", from_berth="from_berth", to_berth="to_berth", descr="descr"),
        td_rows(first, "CC", "shown_s", **interpose),
        td_rows(renamed.join(ends, on="run", maintain_order="left"), "CC", "revised_s", **interpose),
        td_rows(entering, "CC", pl.col("time_s") - FRINGE_LEAD_S, **interpose),
        td_rows(leaving, "CB", pl.col("time_s") + FRINGE_LEAD_S, **cancel),
        td_rows(last, "CB", "cleared_s", **cancel),
    ]
    return pl.concat(messages, how="diagonal")


def heartbeats(signals: pl.DataFrame, start_s: int, end_s: int) -> pl.DataFrame:
    minutes = pl.DataFrame({"time_s": np.arange(start_s, end_s, 60)})
    return td_rows(
        signals.select(pl.col("area_id").unique().sort()).join(
            minutes, how="cross", maintain_order="left_right"
        ),
        "CT",
        "time_s",
    )


def junk_messages(steps: pl.DataFrame, count: int, rng: np.random.Generator) -> pl.DataFrame:
    """Signallers' notes: put in a berth that a train has just left, stepped on, and taken out."""
    within = steps.filter(~pl.col("hand_over"))
    notes = within[rng.choice(len(within), count)].with_columns(descr=pl.Series(rng.choice(JUNK, count)))
    at = pl.col("time_s")
    messages = [
        td_rows(notes, "CC", at + 10, to_berth="from_berth", descr="descr"),
        td_rows(notes, "CA", at + 200, from_berth="from_berth", to_berth="to_berth", descr="descr"),
        td_rows(notes, "CB", at + 215, from_berth="to_berth", descr="descr"),
    ]
    return pl.concat(messages, how="diagonal")


def reporting_steps(timings: pl.DataFrame, steps: pl.DataFrame) -> pl.DataFrame:
    own = steps.filter(~pl.col("echo")).select("passage", *STEP, step_s="time_s")
    return timings.join(own, on="passage", how="left", maintain_order="left")


def smart_rows(timings: pl.DataFrame, steps: pl.DataFrame) -> pl.DataFrame:
    """Each step that reports a location, with the usual time from the one to the other."""
    key = [*STEP, "stanox", "arrives"]
    rows = (
        reporting_steps(timings, steps)
        .drop_nulls("step_s")
        .group_by(key)
        .agg(
            pl.col("platform", "down").first(),
            offset_s=(pl.col("actual_s") - pl.col("step_s")).median().cast(pl.Int64),
        )
    )
    letter = 2 * pl.col("down").cast(pl.Int64) + (~pl.col("arrives")).cast(pl.Int64)
    return rows.with_columns(smart_event=pl.lit(pl.Series(list("ABCD"))).gather(letter)).sort(key)


def with_trust_ids(runs: pl.DataFrame) -> pl.DataFrame:
    """The letter after the headcode keeps apart trains whose ids would otherwise be the same."""
    letters = pl.lit(pl.Series(list(ascii_uppercase)))
    parts = runs.with_columns(
        area=pl.col("origin_stanox").str.head(2),
        band=letters.gather(pl.col("origin_s") // 3600 % 24),
        day=pl.col("service_date").dt.strftime("%d"),
    )
    repeat = pl.int_range(pl.len()).over("area", "headcode", "band", "day")
    return parts.with_columns(letter=letters.gather((repeat + 12) % 26)).with_columns(
        train_id=template("<area><headcode><letter><band><day>"),
        revised_id=template("<area><revised_headcode><letter><band><day>"),
    )


def trust_messages(running: Running, steps: pl.DataFrame, smart: pl.DataFrame) -> pl.DataFrame:
    """Movements come from the `steps` through SMART, and are entered by hand where there is no such step."""
    runs = running.runs
    key = [*STEP, "stanox", "arrives"]
    by_smart = pl.col("step_s") + pl.col("offset_s")
    movements = (
        reporting_steps(running.timings, steps)
        .join(smart.select(*key, "offset_s"), on=key, how="left", maintain_order="left")
        .join(
            runs.select("run", "train_id", "revised_id", "revised_s", "toc_id"),
            on="run",
            maintain_order="left",
        )
        .with_columns(
            msg_type=pl.lit("0003"),
            automatic=by_smart.is_not_null(),
            actual_s=pl.coalesce(by_smart, "actual_s") // 60 * 60,
            time_s=pl.coalesce(pl.max_horizontal(by_smart, "step_s") + 5, pl.col("actual_s") + 90),
            current_id=pl.when(pl.col("actual_s") > pl.col("revised_s")).then("revised_id"),
        )
    )
    origin = pl.col("origin_s")
    messages = [
        runs.filter("activated").with_columns(msg_type=pl.lit("0001"), time_s=origin - 3600),
        runs.filter("cancelled").with_columns(msg_type=pl.lit("0002"), time_s=origin - 900),
        runs.drop_nulls("revised_s").with_columns(msg_type=pl.lit("0007"), time_s="revised_s"),
        movements,
    ]
    return pl.concat(messages, how="diagonal")
