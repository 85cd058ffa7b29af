"""The tables that are made for a range of dates, by `railuse delays` and the report, outside the lake."""

from railuse.lake.schema import BOOL, FLOAT, GEOMETRY, INT, TEXT, Column, Table
from railuse.stages.delays.tables import TRAIN
from railuse.stages.section_delays.tables import MOVEMENT, SECTION

SECTION_FITS = Table(
    "section_fits",
    "section or station, direction and movement type",
    (
        *SECTION,
        Column("towards_tiploc", TEXT, "The next timing point, which gives a dwell its direction"),
        MOVEMENT,
        Column("from_name", TEXT, "Name of the timing point left"),
        Column("to_name", TEXT, "Name of the timing point reached"),
        Column("runs", INT, "Runs or dwells with a sub-threshold delay"),
        Column("over_threshold_runs", INT, "Those left out because their delay reached the threshold"),
        Column("services", INT, "Points in the fit: one for each UID and planned time, weighted by its runs"),
        Column("minimum_s", INT, "The planned time that counts as no additional allowance"),
        Column("minimum_source", TEXT, "`rules`, `computed` from `leg_slack`, or `shortest_seen`"),
        Column("longest_s", INT, "The longest planned time in the fit"),
        Column("mean_delay_s", FLOAT, "Mean sub-threshold delay of the runs"),
        Column("mean_t", FLOAT, "Its t-statistic"),
        Column(
            "model", TEXT, "`regression`, or `mean` where the allowance never varies or services are too few"
        ),
        Column(
            "intercept_s",
            FLOAT,
            "Expected delay with no additional allowance; the mean if that is the model",
        ),
        Column("intercept_t", FLOAT, "Its t-statistic"),
        Column("slope", FLOAT, "Seconds of delay for each second of additional allowance"),
        Column("slope_t", FLOAT, "Its t-statistic"),
        Column("r_squared", FLOAT, "Share of the variance between services that the allowance explains"),
        Column("minimum_headway_s", INT, "The planned headway that counts as no additional headway"),
        Column(
            "headway_intercept_s",
            FLOAT,
            "Expected delay with no additional headway; null if the headway never varies",
        ),
        Column("headway_intercept_t", FLOAT, "Its t-statistic"),
        Column("headway_slope", FLOAT, "Seconds of delay for each second of additional headway"),
        Column("headway_slope_t", FLOAT, "Its t-statistic"),
        Column(
            "headway_r_squared", FLOAT, "Share of the variance between services that the headway explains"
        ),
        Column("lost_minutes", FLOAT, "Net sub-threshold time lost over the range"),
        Column("keeps_losing", BOOL, "The mean delay is large enough, and too consistent to be chance"),
        Column(
            "cure_s",
            INT,
            "Extra planned seconds that would bring the mean delay to zero; null unless it keeps losing",
        ),
        Column(
            "cure_method",
            TEXT,
            "`regression` where the slope is significant, else `mean`: a second for each second lost",
        ),
    ),
    key=("from_tiploc", "to_tiploc", "towards_tiploc", "movement"),
)

LOSING_PLACES = Table(
    "losing_places",
    "row of `section_fits` that keeps losing time",
    (
        *SECTION_FITS.columns,
        Column(
            "geometry",
            GEOMETRY,
            "A station's point, or a straight line between timing points; null if unplaced",
        ),
    ),
    key=SECTION_FITS.key,
)

PREDICTED_LATENESS = Table(
    "predicted_lateness",
    "run or dwell of a schedule",
    (
        *TRAIN,
        Column("seq", INT, "The `seq` in `train_calls` of the timing point left"),
        *SECTION,
        MOVEMENT,
        Column("planned_s", INT, "Planned running or dwell time"),
        Column("model", TEXT, "The model of its fit; null if the range has no fit for it"),
        Column(
            "delay_s",
            FLOAT,
            "Expected sub-threshold delay; null with no fit, which leaves lateness as it was",
        ),
        Column("lateness_s", FLOAT, "Expected cumulative lateness at its end, never below zero"),
    ),
    key=("train_id", "seq", "movement"),
)
