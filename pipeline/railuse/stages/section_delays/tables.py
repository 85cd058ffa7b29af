"""The tables of time lost between timing points, and of punctuality."""

from railuse.lake.schema import BOOL, FLOAT, INSTANT, INT, TEXT, Column, Table
from railuse.stages.delays.tables import TRAIN

SECTION = (
    Column("from_tiploc", TEXT, "Timing point left"),
    Column("to_tiploc", TEXT, "Timing point reached; the same one for a dwell"),
)

MOVEMENT = Column(
    "movement", TEXT, "`dwell`, `start_to_stop`, `start_to_pass`, `pass_to_stop` or `pass_to_pass`"
)

SECTION_DELAYS = Table(
    "section_delays",
    "train's run between consecutive timing points, or dwell, with an actual time at both ends",
    (
        *TRAIN,
        Column("seq", INT, "The `seq` in `train_calls` of the timing point left"),
        *SECTION,
        Column("towards_tiploc", TEXT, "The next timing point, which gives a dwell its direction"),
        MOVEMENT,
        Column("planned_start", INSTANT, "Working time at which it begins"),
        Column("planned_s", INT, "Planned running or dwell time"),
        Column(
            "planned_headway_s",
            INT,
            "Planned time since the train in front on the same booked line or platform; null for the day's first",
        ),
        Column("start_lateness_s", INT, "Lateness at the start; negative if early"),
        Column("end_lateness_s", INT, "Lateness at the end; negative if early"),
        Column(
            "delay_s",
            INT,
            "Change in lateness, with earliness counted as zero; negative if time was regained",
        ),
        Column("over_threshold", BOOL, "The delay is three minutes or more (`delays.threshold_s`)"),
        Column("source", TEXT, "Where the two actual times came from: `td`, `trust` or `mixed`"),
    ),
    key=("train_id", "seq", "movement"),
    order=("train_id", "seq"),
    checks=("delay_s = greatest(end_lateness_s, 0) - greatest(start_lateness_s, 0)",),
    daily=True,
)

PUNCTUALITY = Table(
    "punctuality",
    "operator with advertised trains",
    (
        Column("operator", TEXT, "Two-letter operator code; null if the schedules give none"),
        Column(
            "trains",
            INT,
            "Advertised trains whose outcome is known: cancelled, or timed at their destination",
        ),
        Column(
            "unreported_trains",
            INT,
            "Advertised trains whose outcome is unknown; no percentage includes them",
        ),
        Column(
            "cancelled_trains",
            INT,
            "Trains that were cancelled in full or in part, or missed a call, and so fail PPM; null without TRUST",
        ),
        Column(
            "pre_cancelled_trains",
            INT,
            "Trains withdrawn with a `P` code by 22:00 the day before, which no other column counts; null without TRUST",
        ),
        Column(
            "ppm_trains",
            INT,
            "Trains that made every call and ended under 5 minutes late, or 10 for a long-distance operator",
        ),
        Column("ppm_pct", FLOAT, "Public Performance Measure: `ppm_trains` as a share of `trains`"),
        Column("stops", INT, "Advertised arrivals with an actual time"),
        Column("on_time_stops", INT, "Those that were early or under a minute late"),
        Column("on_time_pct", FLOAT, "`on_time_stops` as a share of `stops`"),
    ),
    checks=("ppm_trains + cancelled_trains <= trains", "on_time_stops <= stops"),
    daily=True,
)
