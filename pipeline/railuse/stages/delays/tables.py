"""The tables of where time was lost, and why."""

from railuse.lake.schema import FLOAT, GEOMETRY, INSTANT, INT, TEXT, Column, Table
from railuse.stages.naming.tables import SPOT

TRAIN = (Column("train_id", TEXT, "The train"), Column("train_uid", TEXT, "Its UID"))

WHERE = (
    Column(
        "area_id", TEXT, "Describer of the berth in which the train stood; null if only timing points tell"
    ),
    Column("berth", TEXT, "That berth"),
    Column("tiploc", TEXT, "The timing point that the train was at, or had last passed"),
    Column(
        "to_tiploc", TEXT, "Where only timing points tell, the next at which it was reported; null at a stop"
    ),
    Column(
        "evidence",
        TEXT,
        "`td` if berth steps show it; `trust` if only the times at timing points do, which are mostly whole minutes",
    ),
)

COST = (
    Column("trains_affected", INT, "Trains that lost time to it, directly or down a chain"),
    Column("primary_minutes", FLOAT, "Time lost by the trains that it stopped itself"),
    Column("reactionary_minutes", FLOAT, "Time lost in the `knock_on` waits that lead back to it"),
)

INCIDENTS = Table(
    "incidents",
    "detected stoppage, located at the head of its queue",
    (
        Column("incident_id", TEXT, "Service date and number, as `20180806-1`"),
        Column("start_time", INSTANT, "When the first train should have moved on"),
        Column("end_time", INSTANT, "When the last train that it stopped did"),
        Column("train_id", TEXT, "The first train stopped"),
        Column("train_uid", TEXT, "Its UID"),
        *WHERE,
        *SPOT,
        Column("trains_stopped", INT, "Trains that stood with nothing in their way"),
        *COST,
        Column("method", TEXT, "`stoppage` for one long stand, `repeated` for several trains in turn"),
        Column("confidence", FLOAT, "From 0 to 1"),
        Column(
            "geometry",
            GEOMETRY,
            "The signal at the head of the queue; or else the stop, or the track midway between two reports",
        ),
    ),
    key=("incident_id",),
    order=("start_time",),
    checks=("end_time > start_time", "trains_affected >= trains_stopped"),
    daily=True,
)

INITIAL_DELAYS = Table(
    "initial_delays",
    "loss of time that no other train explains: the start of a chain",
    (
        Column("delay_id", TEXT, "Service date and number, as `20180806-D1`"),
        Column("incident_id", TEXT, "The incident that it is part of, if any"),
        *TRAIN,
        Column(
            "kind",
            TEXT,
            "`running`, `dwell`, `late_start`, or `untraced` for a wait that leads back to no measured loss",
        ),
        Column("start_time", INSTANT, "When the train should have moved on"),
        Column("end_time", INSTANT, "When it did"),
        *WHERE,
        *COST,
    ),
    key=("delay_id",),
    order=("start_time",),
    checks=("primary_minutes >= 0", "reactionary_minutes >= 0"),
    daily=True,
)

KNOCK_ON = Table(
    "knock_on",
    "wait of one train on another",
    (
        *TRAIN,
        Column("caused_by_id", TEXT, "The `train_id` of the train waited for"),
        Column("caused_by_uid", TEXT, "Its UID"),
        Column("cause", TEXT, "`conflict` or `turnround`"),
        Column("start_time", INSTANT, "Start of the wait"),
        Column("end_time", INSTANT, "End of the wait"),
        Column("delay_s", INT, "Its length; no two waits of a train overlap"),
        *WHERE,
        Column(
            "method",
            TEXT,
            "From steps, `berth_ahead` or `conflicting_route`. From timing points, `train_ahead`, `platform_occupied`, `single_line` or `conflicting_move`. For a turnround, the `method` in `workings`, with `platform_berth` for `td`",
        ),
        Column("confidence", FLOAT, "From 0 to 1"),
        Column("delay_id", TEXT, "The row of `initial_delays` that its chain leads back to"),
        Column("incident_id", TEXT, "That delay's incident, if any"),
        Column("depth", INT, "Links in the chain: 1 for a wait caused directly by the initial delay"),
    ),
    order=("train_id", "start_time"),
    checks=("delay_s > 0", "train_id <> caused_by_id", "delay_id IS NOT NULL"),
    daily=True,
)
