"""Write a timetable as a CIF extract or as VSTP messages."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta
from itertools import chain
from pathlib import Path

import polars as pl

from railuse.synthetic.text import digits, padded, template, write_lines

CHUNK_SCHEDULES = 10_000
SERVICE_CODE = "21700001"
ASSOCIATION_COLUMNS = pl.Schema(
    {
        "main_uid": str,
        "other_uid": str,
        "start": date,
        "end": date,
        "days": str,
        "category": str,
        "tiploc": str,
    }
)
CLOCK = pl.Series([f"{n // 120:02}{n // 2 % 60:02}{'H' * (n % 2)}" for n in range(24 * 120)])
ALLOWANCES = pl.Series([None, *(f"{n // 2 or ''}{'H' * (n % 2)}" for n in range(1, 20))])

ORIGIN, DESTINATION = pl.col("arrival_s").is_null(), pl.col("departure_s").is_null()


@dataclass(frozen=True)
class Timetable:
    """
    schedules: schedule (ascending), transaction, uid, start, end, days, stp, status, category, headcode,
        operator, power, speed
    calls, in order: schedule, tiploc, arrival_s, departure_s (from the origin's midnight; a pass has both),
        stops, public, activity, platform, line, engineering_s, pathing_s, performance_s
    associations: ASSOCIATION_COLUMNS
    """

    schedules: pl.DataFrame
    calls: pl.DataFrame
    associations: pl.DataFrame

    def chunks(self) -> Iterator[tuple[pl.DataFrame, pl.DataFrame]]:
        """Some schedules at a time, with their calls' times as text."""
        for schedules in self.schedules.iter_slices(CHUNK_SCHEDULES):
            calls = self.calls.filter(pl.col("schedule").is_in(schedules["schedule"].implode()))
            yield schedules, calls.with_columns(**call_texts())


def clock(seconds: pl.Expr) -> pl.Expr:
    return pl.lit(CLOCK).gather(seconds // 30 % len(CLOCK))


def call_texts() -> dict[str, pl.Expr]:
    arrival, departure, stops = pl.col("arrival_s"), pl.col("departure_s"), pl.col("stops")
    return {
        "arrival": clock(pl.when(stops).then(arrival)),
        "departure": clock(pl.when(stops).then(departure)),
        "passing": clock(pl.when(~stops).then(departure)),
        "public_arrival": clock(pl.when("public").then((arrival + 30) // 60 * 60)),
        "public_departure": clock(pl.when("public").then(departure // 60 * 60)),
    } | {
        kind: pl.lit(ALLOWANCES).gather((pl.col(f"{kind}_s") // 30).clip(0, len(ALLOWANCES) - 1))
        for kind in ("engineering", "pathing", "performance")
    }


def record(*fields: str | pl.Expr) -> pl.Expr:
    """A CIF line from text that is always the same, and expressions."""
    return pl.concat_str([pl.lit(f) if isinstance(f, str) else f for f in fields]).str.pad_end(80)


def cif_schedules(schedules: pl.DataFrame, calls: pl.DataFrame) -> pl.Series:
    start, end = (pl.col(name).dt.strftime("%y%m%d") for name in ("start", "end"))
    deleted = pl.col("transaction") == "D"
    bare = deleted | (pl.col("stp") == "C")
    key = template("BS<transaction><uid><start>", start=start)
    dates = pl.when(~deleted).then(end + pl.col("days"))
    train = template(
        f" <status><category><headcode>    1{SERVICE_CODE} <power>    <speed>",
        category=padded("category", 2),
        headcode=padded("headcode", 4),
        power=padded("power", 3),
        speed=digits(pl.col("speed"), 3),
    )
    basic = record(key, padded(dates, 13), padded(pl.when(~bare).then(train), 51), pl.col("stp"))
    place, platform, line = padded("tiploc", 8), padded("platform", 3), padded("line", 3)
    arrival, departure, activity = padded("arrival", 5), padded("departure", 5), padded("activity", 12)
    public = [pl.col(name).fill_null("0000") for name in ("public_arrival", "public_departure")]
    slack = [padded(pl.col(kind).replace("H", " H"), 2) for kind in ("engineering", "pathing", "performance")]
    times = [arrival, departure, padded("passing", 5), *public]
    location = (
        pl.when(ORIGIN)
        .then(record("LO", place, departure, public[1], platform, line, *slack[:2], activity, slack[2]))
        .when(DESTINATION)
        .then(record("LT", place, arrival, public[0], platform, "   ", activity))
        .otherwise(record("LI", place, *times, platform, line, "   ", activity, *slack))
    )
    lines = [
        schedules.select("schedule", text=basic),
        schedules.filter(~bare).select("schedule", text=record("BX" + " " * 9, pl.col("operator"), "Y")),
        calls.select("schedule", text=location),
    ]
    return pl.concat(lines).sort("schedule", maintain_order=True)["text"]


def write_cif(file: Path, timetable: Timetable, locations: pl.DataFrame, cut: date, update: int = 0) -> None:
    """`update` is 0 for a full extract, and then counts the updates that follow it."""
    current, previous = (f"DFROC1{chr(ord('A') + n)}" for n in (update, update - 1))
    header = (
        f"HDTPS.UDFROC1.PD{cut:%y%m%d}{cut:%d%m%y}2130{current}{previous if update else '':7}"
        f"{'U' if update else 'F'}A{cut:%d%m%y}{cut + timedelta(365):%d%m%y}"
    )
    name = padded(pl.col("name").str.to_uppercase().str.head(26), 26)
    tiploc = record("TI", padded("tiploc", 7), "00000000A", name, pl.col("stanox"), "   0", padded("crs", 3))
    association = record(
        template("AAN<main_uid><other_uid>"),
        *(pl.col(name).dt.strftime("%y%m%d") for name in ("start", "end")),
        template("<days><category>S"),
        padded("tiploc", 7),
        "  TP".ljust(35) + "P",
    )
    opening = [
        pl.Series([header.ljust(80)]),
        locations.head(0 if update else len(locations)).select(tiploc).to_series(),
        timetable.associations.select(association).to_series(),
    ]
    body = (cif_schedules(*chunk) for chunk in timetable.chunks())
    write_lines(file, chain(opening, body, [pl.Series(["ZZ".ljust(80)])]))


def with_locations(schedules: pl.DataFrame, calls: pl.DataFrame, location: pl.Expr) -> pl.DataFrame:
    listed = calls.select("schedule", locations=location).group_by("schedule").agg("locations")
    joined = listed.with_columns(pl.col("locations").list.join(","))
    return schedules.join(joined, on="schedule", how="left", maintain_order="left")


def evening_of(day: date) -> int:
    return int(datetime.combine(day, time(21, 30), UTC).timestamp())


def write_vstp(file: Path, timetable: Timetable, sent: date) -> None:
    times = {
        name: pl.col(name).str.replace("H", "30").str.pad_end(6, "0").fill_null(" ")
        for name in ("arrival", "departure", "passing")
    }
    location = template(
        '{"location":{"tiploc":{"tiploc_id":"<tiploc>"}},"scheduled_arrival_time":"<arrival>",'
        '"scheduled_departure_time":"<departure>","scheduled_pass_time":"<passing>",'
        '"CIF_platform":"<platform>","CIF_line":"<line>","CIF_activity":"<activity>"}',
        **times,
    )
    message = template(
        f'{{"VSTPCIFMsgV1":{{"timestamp":"{evening_of(sent)}000","schedule":{{"transaction_type":"Create",'
        '"CIF_train_uid":"<uid>","CIF_stp_indicator":"<stp>","train_status":"<status>",'
        '"schedule_start_date":"<start>","schedule_end_date":"<end>","schedule_days_runs":"<days>",'
        '"schedule_segment":[{"signalling_id":"<headcode>","atoc_code":"<operator>",'
        '"CIF_train_category":"<category>","CIF_power_type":"<power>","CIF_speed":"<speed>",'
        '"schedule_location":[<locations>]}]}}}'
    )
    chunks = (with_locations(*chunk, location).select(message).to_series() for chunk in timetable.chunks())
    write_lines(file, chunks)
