"""The tables of predicted steps, their history and their scores."""

from railuse.lake.schema import FLOAT, INSTANT, INT, TEXT, Column, Table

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
