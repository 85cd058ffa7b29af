"""The tables that `railuse forecast` writes, outside the lake."""

from railuse.lake.schema import BOOL, DATE, FLOAT, GEOMETRY, INSTANT, INT, TEXT, Column, Table

DAY = Column("service_date", DATE, "The train's service date")
TRAIN = Column("train_id", TEXT, "The train")
INPUTS = Column("inputs", TEXT, "What a knock-on model knew: `whole_run`, `onset_and_size` or `onset`")

LATENESS_FORECASTS = Table(
    "lateness_forecasts",
    "timed departure or pass of a scheduled train, and each of its next 15 timing points",
    (
        DAY,
        TRAIN,
        Column("seq", INT, "The `seq` in `train_calls` of the departure or pass"),
        Column("target_seq", INT, "The `seq` of the timing point forecast"),
        Column("target_tiploc", TEXT, "That timing point"),
        Column("made_at", INSTANT, "The actual time of the departure or pass. Nothing later is used"),
        Column("present_lateness_s", INT, "Lateness at that moment"),
        Column("forecast_lateness_s", INT, "Median lateness on arrival; negative if early"),
        Column("low_lateness_s", INT, "Lower end of an 80% interval"),
        Column("high_lateness_s", INT, "Its upper end"),
        Column("model", TEXT, "`trees`, or the baseline that beat them on the validation days"),
        Column(
            "known_place",
            BOOL,
            "Earlier days have running into this point; if not, its usual running is not used",
        ),
    ),
    key=("train_id", "seq", "target_seq"),
    checks=("target_seq > seq", "forecast_lateness_s BETWEEN low_lateness_s AND high_lateness_s"),
)

KNOCK_ON_FORECASTS = Table(
    "knock_on_forecasts",
    "row of `initial_delays`, and model",
    (
        DAY,
        Column("delay_id", TEXT, "The initial delay"),
        TRAIN,
        Column("model", TEXT, "`recurrent`, `thesis`, `trees`, `blend`, `line`, `mean` or `zero`, given the whole run. With fewer inputs the name ends in `_sized` or `_onset`"),
        INPUTS,
        Column("forecast_minutes", FLOAT, "Its expected first-order knock-on"),
        Column("chosen", BOOL, "Of the models with these inputs, this did best on the validation days"),
        Column("fallback", BOOL, "The train has no schedule, so the line answered for a learned model"),
    ),
    key=("delay_id", "model"),
    checks=("forecast_minutes >= 0",),
)  # fmt: skip

DELAY_COSTS = Table(
    "delay_costs",
    "departure or pass in the timetable, but for trains that run as required",
    (
        DAY,
        TRAIN,
        Column("seq", INT, "Its `seq` in `train_calls`"),
        Column("tiploc", TEXT, "The timing point"),
        Column("name", TEXT, "Its name"),
        Column("to_tiploc", TEXT, "The next timing point"),
        Column("planned_departure", INSTANT, "Working time"),
        Column("forecast_minutes", FLOAT, "Expected first-order knock-on if it lost five minutes here"),
        Column("model", TEXT, "The model chosen for `onset_and_size`"),
        Column("geometry", GEOMETRY, "The timing point; null if unplaced"),
    ),
    key=("train_id", "seq"),
    checks=("forecast_minutes >= 0",),
)

FORECAST_SCORES = Table(
    "forecast_scores",
    "model and measure, on the validation days and on the days forecast",
    (
        Column("task", TEXT, "`lateness` or `knock_on`"),
        Column("days", TEXT, "`validation` or `forecast`"),
        Column("model", TEXT, "The model or baseline"),
        Column("horizon", INT, "Timing points ahead; null for all together"),
        Column("measure", TEXT, "For lateness `mae_s`, `rmse_s`, `gain_pct`, `coverage_pct` and `width_s`; for knock-on `r2`, `mae_min`, `within_5_pct`, `bias_pct` and `mae_over_60_min`"),
        Column("cases", INT, "Forecasts with a known outcome"),
        Column("value", FLOAT, "The score; null where it is undefined"),
        Column("low", FLOAT, "Lower end of a 95% interval from resampling whole days; null with under three days"),
        Column("high", FLOAT, "Its upper end"),
    ),
    order=("task", "days", "model", "horizon", "measure"),
)  # fmt: skip

OUTPUTS = (LATENESS_FORECASTS, KNOCK_ON_FORECASTS, DELAY_COSTS, FORECAST_SCORES)
