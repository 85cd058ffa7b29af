"""The tables of what each train did."""

from railuse.lake.schema import BOOL, DATE, FLOAT, INSTANT, INT, TEXT, Column, Table
from railuse.stages.timetable.tables import HOUR_UNCERTAIN

# Only TRUST tells of cancellations, so without it their number is unknown.

CANCELLATION = (
    Column("cancellation_type", TEXT, "Of a cancellation that was not reinstated"),
    Column("reason_code", TEXT, "Delay attribution code of the cancellation or change of origin"),
    Column(
        "pre_cancelled",
        BOOL,
        "All that it did not run was withdrawn in the timetable, or with a `P` code by 22:00 the day before",
    ),
)

MATCH = (
    Column(
        "method",
        TEXT,
        "`trust` (a report fits a step of the same unbroken chain), `chain` (it continues such a chain), `timetable` (places and times fit), `headcode` (only times do), `redescribed`, or `unplanned` (the steps are all that is known of the train)",
    ),
    Column("confidence", FLOAT, "From 0 to 1: a ranking of the evidence, not a measured probability"),
    Column(
        "reason", TEXT, "Why it is unmatched: `not_a_headcode`, `no_train`, `ambiguous` or `train_elsewhere`"
    ),
)

TRAINS = Table(
    "trains",
    "train: no buses, ships or STP-cancelled schedules",
    (
        Column(
            "train_id",
            TEXT,
            "UID and service date, as `W12345-20180806`. With no UID it has TRUST's id, or else a headcode, describer and time, as `1A23_LA081042-20180806`",
        ),
        Column(
            "train_uid",
            TEXT,
            "Schedule UID, trimmed; null for a train with neither a schedule nor an activation",
        ),
        Column("headcode", TEXT, "Signalling id at the origin"),
        Column(
            "source",
            TEXT,
            "`cif` for CIF and JSON extracts, `vstp`, or `unplanned` if only TRUST or TD knows of it",
        ),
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
        Column(
            "trust_method",
            TEXT,
            "How that id was tied to the train: `activation`, `working_times`, or `trust_id` when it is all that is known",
        ),
        *CANCELLATION,
        HOUR_UNCERTAIN,
    ),
    key=("train_id",),
    daily=True,
)

TRAIN_CALLS = Table(
    "train_calls",
    "timing point; for an unplanned train, a place where TRUST or SMART puts it",
    (
        Column("train_id", TEXT, "The train"),
        Column("train_uid", TEXT, "Its UID"),
        Column("seq", INT, "Order along the run, from 1"),
        Column("tiploc", TEXT, "Timing point"),
        Column("planned_arrival", INSTANT, "Working arrival; a pass sets both times"),
        Column("planned_departure", INSTANT, "Working departure"),
        Column("public_arrival", INSTANT, "Advertised arrival"),
        Column(
            "actual_arrival",
            INSTANT,
            "Actual arrival; a pass sets both times. At a stop, TRUST can put it after the departure",
        ),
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
        Column("moved_to", TEXT, "The TIPLOC that it called at instead, after a change of location"),
        Column("public_departure", INSTANT, "Advertised departure"),
        Column(
            "resumes",
            BOOL,
            "The train was cancelled at an earlier point and reinstated here, so it did not run between them",
        ),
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
        Column(
            "run_id",
            TEXT,
            "Shared by steps that were chained as one movement, matched or not; it changes at 22:00",
        ),
        *MATCH,
    ),
    checks=("(train_id IS NULL) = (reason IS NOT NULL)",),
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
        Column("call_seq", INT, "The `seq` of its call in `train_calls`"),
        Column("step_seq", INT, "The `seq` in `train_steps` of the step that it is tied to through SMART"),
        Column("automatic", BOOL, "Reported by SMART and not by hand"),
        Column("corrected", BOOL, "It replaces an earlier report"),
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

TRUST_TRAINS = Table(
    "trust_trains",
    "train that TRUST knows, in the state that its messages left it",
    (
        Column("train_id", TEXT, "The train"),
        Column("train_uid", TEXT, "Its UID, if known"),
        Column("trust_id", TEXT, "TRUST's id; the later one if it was called twice"),
        Column("method", TEXT, "`activation`, `working_times` or `trust_id`"),
        Column("headcode", TEXT, "The headcode in the id, which may be disguised"),
        Column("headcodes", "VARCHAR[]", "Every headcode that it carried, through changes of identity"),
        Column("origin_time", INSTANT, "Departure given by the activation"),
        Column("origin_stanox", TEXT, "Origin given by the activation"),
        Column(
            "first_seq",
            INT,
            "The call that it started from, if it was called, reinstated or moved to a later one",
        ),
        Column("last_seq", INT, "The last call that it reached, after a cancellation; 0 for none"),
        Column(
            "cancelled_legs", "INTEGER[]", "Calls that it did not go on from, until a later reinstatement"
        ),
        Column("relocations", "STRUCT(seq INTEGER, stanox VARCHAR)[]", "Calls moved to another place"),
        *CANCELLATION,
    ),
    key=("train_id",),
    daily=True,
)

TRUST_REPORTS = Table(
    "trust_reports",
    "TRUST movement before it is tied to a step; `train_reports` is the finished table",
    (
        Column("train_id", TEXT, "The train"),
        Column("time", INSTANT, "The actual time that TRUST gives"),
        Column("call_seq", INT, "The booked call that it reports"),
        Column("stanox", TEXT, "Where"),
        Column("event", TEXT, "`arrival` or `departure`"),
        Column("planned_time", INSTANT, "The working time that TRUST gives"),
        Column("off_route", BOOL, "The place is not in the train's schedule"),
        Column("automatic", BOOL, "Reported by SMART and not by hand"),
        Column("corrected", BOOL, "It replaces an earlier report"),
        Column("terminated", BOOL, "The train ended here"),
    ),
    daily=True,
)

STEP_MATCHES = Table(
    "step_matches",
    "CA step from 22:00 the evening before to 22:00, with its train; `train_steps` is the finished table",
    (
        Column("run", INT, "Numbers the day's runs"),
        Column("time", INSTANT, "When"),
        Column("turn", INT, "Order among chained steps in the same second"),
        Column("area_id", TEXT, "Train describer"),
        Column("from_berth", TEXT, "Berth left"),
        Column("to_berth", TEXT, "Berth entered"),
        Column("headcode", TEXT, "The description as sent"),
        Column("train_id", TEXT, "The train; null if unmatched"),
        Column("filed_date", DATE, "The train's service date, or the step's UK date if it is unmatched"),
        *MATCH,
    ),
    daily=True,
)

BERTH_SIGHTINGS = Table(
    "berth_sightings",
    "time that SMART takes from an interpose or a cancel, from 22:00 the evening before to 22:00",
    (
        Column("train_id", TEXT, "The train"),
        Column("filed_date", DATE, "Its service date"),
        Column("stanox", TEXT, "Where"),
        Column("event", TEXT, "`arrival` or `departure`"),
        Column("time", INSTANT, "The message's time plus the SMART offset"),
    ),
    daily=True,
)
