"""Write a small invented railway's feeds to an inbox, and return what really happened on it."""

from collections import Counter
from dataclasses import dataclass, replace
from datetime import UTC, date, datetime, timedelta
from pathlib import Path

import numpy as np
import polars as pl
import shapely

from railuse.synthetic import permanent_way, planning, reporting
from railuse.synthetic.dump_files import td_text, trust_text, write_daily_dumps
from railuse.synthetic.geography_files import Geography, write_geography
from railuse.synthetic.operating import STOPPAGE_S, is_due, operate, stoppage_index, tabulate
from railuse.synthetic.reporting import STEP, midnight_s
from railuse.synthetic.services import SPECIAL, Train, all_trains
from railuse.synthetic.signalling import Journey
from railuse.synthetic.text import template
from railuse.synthetic.timetable_files import write_cif, write_vstp

FIRST_DAY = date(2024, 6, 3)
FULL_EXTRACT_DAY = date(2024, 5, 31)
LOST_STEPS = 0.003
JUNK_A_DAY = 4
OUTAGE = ("XK", 14 * 3600, 25 * 60)  # area, start and length


@dataclass(frozen=True)
class Stoppage:
    """A train that stood at a signal that was clear."""

    train_uid: str
    start_time: datetime
    end_time: datetime
    easting: float
    northing: float


@dataclass(frozen=True)
class Outage:
    area_id: str
    start_time: datetime
    end_time: datetime


@dataclass(frozen=True)
class Demo:
    """The known answers. Tables are polars frames, instants are UTC, and UIDs are trimmed."""

    days: list[date]
    # The day of the stoppage, the outage and the one-off trains: Thursday, or the last day if that is sooner.
    eventful_day: date
    # UIDs by role. From Monday to Saturday: join_main, join_portion, divide_main, divide_portion, midnight,
    # and duplicate_a and duplicate_b (one headcode, in one area, at once). On the eventful day: cancelled,
    # cancelled_return, stopped, no_activation, change_of_identity, stp_cancelled, overlay, vstp, unplanned.
    # Never run, since the CIF update removes it: deleted.
    special: dict[str, str]
    # service_date, train_uid, headcode, source (cif, vstp, unplanned), cancelled, length_m
    trains: pl.DataFrame
    # Every step of a train that is in the dumps, so not those lost, nor junk:
    # service_date, train_uid, area_id, from_berth, to_berth, time
    steps: pl.DataFrame
    # Every berth that trains used, fringe berths included: area_id, berth, signal, link_id, easting, northing
    berths: pl.DataFrame
    # Trains over any part of a link: service_date, link_id, length_m, trains
    link_use: pl.DataFrame
    # One row for each wait: service_date, train_uid, caused_by_uid, cause (conflict, turnround), delay_s
    knock_on: pl.DataFrame
    stoppage: Stoppage
    outage: Outage


def instant(day: date, seconds: float) -> datetime:
    return datetime.fromtimestamp(midnight_s(day) + int(seconds), UTC)


def write_timetables(inbox: Path, booked: dict[Train, Journey], locations: pl.DataFrame, day: date) -> None:
    def of(source: str) -> list[Journey]:
        return [journey for train, journey in booked.items() if train.source == source]

    permanent = {journey.train.uid: journey.train for journey in of("permanent")}
    one_day = replace(permanent[SPECIAL["stp_cancelled"]], source="overlay")
    withdrawals = [
        planning.schedule_row(one_day, day) | {"stp": "C"},
        planning.schedule_row(permanent[SPECIAL["deleted"]], day) | {"transaction": "D"},
    ]
    extracts = {
        "full": planning.timetable(of("permanent"), day),
        "update": planning.timetable(of("overlay"), day, withdrawals),
    }
    for n, (kind, timetable) in enumerate(extracts.items()):
        cut = FULL_EXTRACT_DAY + timedelta(n)
        write_cif(inbox / "timetable" / f"toc-{kind}-{cut}.cif.gz", timetable, locations, cut, update=n)
    eve = day - timedelta(1)
    write_vstp(inbox / "vstp" / f"vstp-{eve}.json.gz", planning.timetable(of("vstp"), day), eve)


def true_trains(journeys: dict[date, list[Journey]]) -> pl.DataFrame:
    return pl.DataFrame(
        {
            "service_date": day,
            "train_uid": j.train.uid.strip(),
            "headcode": j.train.headcode,
            "source": j.train.source if j.train.source in ("vstp", "unplanned") else "cif",
            "cancelled": not j.leave_s,
            "length_m": abs(j.route.spots[-1].at_m - j.route.spots[0].at_m),
        }
        for day in journeys
        for j in journeys[day]
    )


def true_berths(geography: Geography, running: reporting.Running, steps: pl.DataFrame) -> pl.DataFrame:
    moves = steps.join(running.passages, on="passage")
    ends = (("from_berth", "signal"), ("to_berth", "next_signal"))
    berths = pl.concat(moves.select("area_id", berth=berth, row=row) for berth, row in ends).unique()
    places = geography.signals[berths["row"]].select(
        template("<prefix><number>").alias("signal"), "link_id", "easting", "northing"
    )
    return berths.drop("row").hstack(places).sort("area_id", "berth")


def true_link_use(geography: Geography, journeys: dict[date, list[Journey]]) -> pl.DataFrame:
    links = geography.links
    length_m = dict(zip(links["link_id"], shapely.length(shapely.from_wkb(links["geometry"])), strict=True))
    routes = {j.train.pattern: j.route for day in journeys for j in journeys[day]}
    along = {pattern: permanent_way.links_along(route.spots) for pattern, route in routes.items()}
    use = Counter(
        (day, link) for day in journeys for j in journeys[day] if j.leave_s for link in along[j.train.pattern]
    )
    rows = [(day, link, length_m[link], trains) for (day, link), trains in sorted(use.items())]
    return pl.DataFrame(rows, ["service_date", "link_id", "length_m", "trains"], orient="row")


def true_knock_on(journeys: dict[date, list[Journey]]) -> pl.DataFrame:
    rows = [
        (day, j.train.uid.strip(), wait.other.train.uid.strip(), wait.cause, round(wait.seconds))
        for day in journeys
        for j in journeys[day]
        for wait in j.waits
    ]
    return pl.DataFrame(
        rows, ["service_date", "train_uid", "caused_by_uid", "cause", "delay_s"], orient="row"
    )


def true_stoppage(geography: Geography, journeys: list[Journey], day: date) -> Stoppage:
    journey = next(j for j in journeys if j.train.uid == SPECIAL["stopped"])
    index = stoppage_index(journey.route)
    start, end = (instant(day, journey.arrive_s[index] + after) for after in (0, STOPPAGE_S))
    place = geography.signals.select("easting", "northing").row(journey.route.signals[index])
    return Stoppage(journey.train.uid, start, end, *place)


def write_demo(inbox: Path, days: int = 7, seed: int = 1) -> Demo:
    """The same arguments always give the same bytes."""
    dates = [FIRST_DAY + timedelta(n) for n in range(days)]
    eventful_day = dates[:4][-1]
    rng = np.random.default_rng(seed)
    geography, booked = permanent_way.geography(), planning.plan(all_trains())
    journeys = {}
    for day in dates:
        due = [journey for train, journey in booked.items() if is_due(train, day, day == eventful_day)]
        journeys[day] = operate(due, day == eventful_day, rng)
    running = tabulate(journeys, booked, eventful_day)

    area_id, start_s, length_s = OUTAGE
    outage = Outage(area_id, instant(eventful_day, start_s), instant(eventful_day, start_s + length_s))
    silent = pl.col("time_s").is_between(outage.start_time.timestamp(), outage.end_time.timestamp(), "none")
    recorded = ~(silent & (pl.col("area_id") == area_id))
    steps = reporting.berth_steps(running, geography.signals)
    sent = steps.filter(rng.random(len(steps)) >= LOST_STEPS).filter(recorded)
    td = [
        reporting.berth_messages(steps, running.runs, sent),
        reporting.junk_messages(steps, JUNK_A_DAY * days, rng),
        reporting.heartbeats(geography.signals, midnight_s(dates[0]), midnight_s(dates[-1]) + 25 * 3600),
    ]
    smart = reporting.smart_rows(running.timings, steps)

    write_geography(inbox / "reference", geography, smart)
    write_timetables(inbox, booked, geography.locations, eventful_day)
    write_daily_dumps(inbox / "td", pl.concat(td, how="diagonal").filter(recorded), td_text)
    write_daily_dumps(inbox / "trust", reporting.trust_messages(running, steps, smart), trust_text)

    uids = running.runs.select("run", "service_date", train_uid=pl.col("uid").str.strip_chars())
    time = pl.from_epoch("time_s").dt.replace_time_zone("UTC")
    return Demo(
        days=dates,
        eventful_day=eventful_day,
        special={role: uid.strip() for role, uid in SPECIAL.items()},
        trains=true_trains(journeys),
        steps=sent.join(uids, on="run", maintain_order="left").select(
            "service_date", "train_uid", *STEP, time=time
        ),
        berths=true_berths(geography, running, steps),
        link_use=true_link_use(geography, journeys),
        knock_on=true_knock_on(journeys),
        stoppage=true_stoppage(geography, journeys[eventful_day], eventful_day),
        outage=outage,
    )
