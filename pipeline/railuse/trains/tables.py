"""The tables of what each train did."""

from railuse.lake.schema import BOOL, FLOAT, INSTANT, INT, TEXT, Column, Table

TRAINS = Table(
    "trains",
    "train: no buses, ships or STP-cancelled schedules",
    (
        Column("train_id", TEXT, "UID and service date, as `W12345-20180806`"),
        Column("train_uid", TEXT, "Schedule UID, trimmed"),
        Column("headcode", TEXT, "Signalling id at the origin"),
        Column("source", TEXT, "`cif` for CIF and JSON extracts, `vstp`, or `unplanned`"),
        Column(
            "status",
            TEXT,
            "`ran`, `part_cancelled`, `cancelled`, `as_required` (and not run), `no_report`, or `planned` with no running data",
        ),
        Column("operator", TEXT, "Two-letter operator code"),
        Column("category", TEXT, "Train category"),
        Column("train_class", TEXT, "First character of the headcode"),
        Column("origin_tiploc", TEXT, "First timing point"),
        Column("destination_tiploc", TEXT, "Last timing point"),
        Column("planned_departure", INSTANT, "Working time at the origin"),
        Column("planned_arrival", INSTANT, "Working time at the destination"),
        Column("trust_id", TEXT, "TRUST's id for the run"),
    ),
    key=("train_id",),
    daily=True,
)

TRAIN_CALLS = Table(
    "train_calls",
    "timing point; for an unplanned train, a place where TRUST reported it",
    (
        Column("train_id", TEXT, "The train"),
        Column("train_uid", TEXT, "Its UID"),
        Column("seq", INT, "Order along the run, from 1"),
        Column("tiploc", TEXT, "Timing point"),
        Column("planned_arrival", INSTANT, "Working arrival; a pass sets both times"),
        Column("planned_departure", INSTANT, "Working departure"),
        Column("public_arrival", INSTANT, "Advertised arrival"),
        Column("actual_arrival", INSTANT, "Actual arrival; a pass sets both times"),
        Column("actual_departure", INSTANT, "Actual departure"),
        Column("arrival_source", TEXT, "`td` (a step plus its SMART offset, to the second) or `trust`"),
        Column("departure_source", TEXT, "Likewise"),
        Column("stops", BOOL, "The train is booked to start, end or stand here"),
        Column("reverses", BOOL, "The schedule says that it changes direction"),
        Column("platform", TEXT, "Booked platform"),
        Column("line", TEXT, "Booked line on leaving"),
        Column("path", TEXT, "Booked line on approach"),
        Column("allowance_s", INT, "Allowances before the next point"),
        Column(
            "cancelled",
            BOOL,
            "The train's run was cancelled, or its origin moved, so that it missed this point",
        ),
        Column("coupled_to", TEXT, "The `train_id` that it runs attached to from here to the next point"),
    ),
    key=("train_id", "seq"),
    daily=True,
)

TRAIN_STEPS = Table(
    "train_steps",
    "distinct CA step, as sent",
    (
        Column("train_id", TEXT, "The train; null if unmatched"),
        Column("train_uid", TEXT, "Its UID; null if unmatched"),
        Column("seq", INT, "Order within the train, from 1"),
        Column("area_id", TEXT, "Train describer"),
        Column("from_berth", TEXT, "Berth left: the train passes this berth's signal at `time`"),
        Column("to_berth", TEXT, "Berth entered"),
        Column("time", INSTANT, "When"),
        Column("headcode", TEXT, "The description as sent"),
        Column("method", TEXT, "How it was tied to the train"),
        Column("confidence", FLOAT, "From 0 to 1"),
        Column("reason", TEXT, "Why it is unmatched"),
    ),
    order=("train_id", "seq", "time"),
    daily=True,
)

TRAIN_REPORTS = Table(
    "train_reports",
    "TRUST movement of a train, after corrections",
    (
        Column("train_id", TEXT, "The train"),
        Column("seq", INT, "Order within the train, from 1"),
        Column("stanox", TEXT, "Where"),
        Column("tiploc", TEXT, "The timing point, or for a place off its route a TIPLOC with that STANOX"),
        Column("time", INSTANT, "The actual time that TRUST gives"),
        Column("event", TEXT, "`arrival` or `departure`"),
        Column("off_route", BOOL, "The place is not in the train's schedule"),
    ),
    key=("train_id", "seq"),
    daily=True,
)

FEED_GAPS = Table(
    "feed_gaps",
    "spell with no data from a feed, within the UK day",
    (
        Column("feed", TEXT, "`td` or `trust`"),
        Column("area_id", TEXT, "The silent describer; null when the whole feed is missing"),
        Column("start_time", INSTANT, "Start of the gap"),
        Column("end_time", INSTANT, "End of the gap"),
    ),
    daily=True,
)
