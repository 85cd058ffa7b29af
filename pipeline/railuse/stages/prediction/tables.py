"""The tables of predicted steps, their history and their scores."""

from railuse.lake.schema import BOOL, FLOAT, HASH, INSTANT, INT, TEXT, Column, Table

PREDICTED_STEPS = Table(
    "predicted_steps",
    "planned step",
    (
        Column("train_id", TEXT, "The train"),
        Column("train_uid", TEXT, "Its UID"),
        Column("seq", INT, "Order within the train, from 1"),
        Column("call_seq", INT, "The timing point that it follows"),
        Column("area_id", TEXT, "Train describer"),
        Column("from_berth", TEXT, "Berth left"),
        Column("to_berth", TEXT, "Berth entered"),
        Column("time", INSTANT, "When, anchored to the timetable"),
        Column(
            "method",
            TEXT,
            "The basis: `service` (this train on earlier days), `timing_points` (other trains) or `track`",
        ),
        Column("confidence", FLOAT, "From 0 to 1"),
    ),
    key=("train_id", "seq"),
    daily=True,
)

AVOIDED_LINKS = Table(
    "avoided_links",
    "link that a train with no history keeps off if it can, because another is timed there with it",
    (Column("train_id", TEXT, "The train that gives way"), Column("link_id", TEXT, "The link")),
    key=("train_id", "link_id"),
    daily=True,
)

LEG_RUNS = Table(
    "leg_runs",
    "train's run from one timing point to the next, as later predictions count it",
    (
        Column("train_uid", TEXT, "The service"),
        Column("seq", INT, "The timing point that the leg leaves"),
        Column("pair_key", HASH, "Hash of the two timing points"),
        Column("codes_key", HASH, "Hash of those and their platform, line and path codes"),
        Column("context_key", HASH, "Hash of all that, the stops, and the timing points on either side"),
        Column("way", HASH, "Hash of the steps made; see `way_steps`"),
        Column("entry_berth", HASH, "Hash of the berth in which the train started the leg"),
        Column("exit_berth", HASH, "Hash of the berth in which it ended"),
    ),
    key=("train_uid", "seq"),
    daily=True,
)

WAY_STEPS = Table(
    "way_steps",
    "step of a distinct way over a leg",
    (
        Column("way", HASH, "The way"),
        Column("seq", INT, "Order within it, from 1"),
        Column("area_id", TEXT, "Train describer"),
        Column("from_berth", TEXT, "Berth left"),
        Column("to_berth", TEXT, "Berth entered"),
        Column("runs", INT, "Trains that took the way"),
        Column(
            "progress_thousandths", INT, "How far through the leg's running time it came, summed over them"
        ),
    ),
    key=("way", "seq"),
    daily=True,
)

ACCURACY = (
    Column("precision", FLOAT, "Share of the predicted steps that were made"),
    Column("recall", FLOAT, "Share of the steps made that were predicted"),
    Column(
        "timing_error_s",
        FLOAT,
        "Mean absolute error of the times of the steps in both; lateness is part of it",
    ),
)

PREDICTION_SCORES = Table(
    "prediction_scores",
    "scheduled train that has matched steps",
    (
        Column("train_id", TEXT, "The train"),
        Column("train_uid", TEXT, "Its UID"),
        Column("predicted_steps", INT, "Distinct signal-to-signal moves predicted"),
        Column("actual_steps", INT, "Those reported"),
        Column("shared_steps", INT, "Those in both"),
        Column("exact", BOOL, "The two are the same"),
        *ACCURACY,
    ),
    key=("train_id",),
    daily=True,
)

PREDICTION_TOTALS = Table(
    "prediction_totals",
    "day on which any prediction could be scored",
    (
        Column("trains", INT, "Trains scored"),
        Column("exact_share", FLOAT, "Share of them predicted exactly"),
        *ACCURACY,
    ),
    daily=True,
)
