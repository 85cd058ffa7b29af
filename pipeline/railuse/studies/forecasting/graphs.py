"""The queries of `railuse learn` and `railuse forecast`. $first and $last are the days of a batch."""

from railuse.engine.graph import Graph, Supplied
from railuse.stages.delays.tables import INITIAL_DELAYS, KNOCK_ON
from railuse.stages.routing.tables import PATH_POINTS, TRAVERSALS
from railuse.stages.timetable.tables import SCHEDULED_CALLS, SCHEDULED_TRAINS
from railuse.stages.trains.tables import TRAIN_CALLS
from railuse.stages.workings.tables import WORKINGS
from railuse.studies.forecasting.tables import OUTPUTS
from railuse.studies.graphs import supplied
from railuse.studies.train.graphs import STOPS

HORIZON = 15  # timing points
SUPPOSED_S = 300

TIMETABLE_PAIRS = Graph(
    (TRAIN_CALLS,),
    supplied=(
        Supplied(
            "booked_pairs",
            "The workings that the timetable alone gives",
            "service_date DATE, train_id VARCHAR, seq INTEGER, next_train_id VARCHAR, next_seq INTEGER, "
            "kind VARCHAR, confidence DOUBLE, booked_s DOUBLE",
        ),
    ),
    asks=("train_calls",),
)

LATENESS_FEATURES = Graph(
    supplied=(
        Supplied(
            "forecast_days",
            "Each day's midnights, and the first of the days that it learns from",
            "service_date DATE, history_from DATE, midnight_s BIGINT, next_midnight_s BIGINT",
        ),
        Supplied(
            "earlier_event_sums",
            "The `event_sums` of every day that is learned from",
            "service_date DATE, event_key UBIGINT, passes BIGINT, timed BIGINT, late_s BIGINT, "
            "change_s BIGINT, late_passes BIGINT, late_change_s BIGINT",
        ),
    ),
    asks=("event_sums", "outlooks"),
    constants={
        "horizon": HORIZON,
        # Limits on what one train adds to a mean, so that one failure does not rule it.
        "usual_early_s": 180,
        "usual_late_s": 300,
        "usual_gain_s": 240,
        "usual_loss_s": 150,
        "excess_gain_s": 300,
        "excess_loss_s": 900,
        "lasting_gain_s": 90,
        "lasting_loss_s": 150,
        "network_late_s": 900,
        # The passes that a coarser key's mean counts as. Rarer and noisier figures lean on it more.
        "prior_passes": 5,
        "fine_prior_passes": 8,
        "finest_prior_passes": 10,
        "known_passes": 5,  # with more, the count would tell the trees only how old the lake is
        "late_train_s": 180,  # a train this late uses its allowances
        "usually_timed_share": 0.8,  # at such a point, no report means that the train has not come
        "fresh_report_s": 5400,  # an older report says nothing of how a road is running
        "lasting_trains": 7,  # before the latest; a loss that they share is the road's
        "network_window_s": 1800,  # long enough to hold reports from all over the railway
    },
)

KNOCK_ON_FEATURES = Graph(
    (SCHEDULED_TRAINS, SCHEDULED_CALLS, WORKINGS, INITIAL_DELAYS, KNOCK_ON, TRAVERSALS, PATH_POINTS),
    supplied=(
        Supplied(
            "batch_delays",
            "Some of `real_delays` or of `supposed_delays`",
            "delay BIGINT, train UBIGINT, seq INTEGER, onset_s BIGINT, primary_s DOUBLE, under_way BOOLEAN, "
            "was_late_s BIGINT, earlier_loss_s DOUBLE, later_loss_s DOUBLE",
        ),
    ),
    asks=("real_delays", "delay_edges"),
    constants={
        "headway_s": 120,  # that a train needs clear ahead of it
        "clear_line_s": 3600,  # a longer gap is as good as no train
        "least_dwell_s": 60,  # the rest of a booked stop is time to spare
        "two_way_balance": 0.6,  # under this, over a fifth of a link's trains run against the rest
        "mph_per_m_s": 2.237,
    },
)

FORECAST = (TIMETABLE_PAIRS | LATENESS_FEATURES | KNOCK_ON_FEATURES | STOPS) | Graph(
    supplied=(
        Supplied(
            "supposed_costs",
            "Some of `supposed_delays`, with the knock-on that is forecast for each",
            "service_date DATE, train_id VARCHAR, seq INTEGER, tiploc VARCHAR, to_tiploc VARCHAR, "
            "onset_s BIGINT, forecast_minutes DOUBLE",
        ),
        *map(supplied, OUTPUTS),
    ),
    asks=(
        *("supposed_delays", "placed_costs", "place_costs", "booked_lines", "costliest_places"),
        *(table.name for table in OUTPUTS),
    ),
    constants={
        "supposed_s": SUPPOSED_S,
        "train_id": None,  # the map names the stops of every train
        "most_places": 20,
        "few_trains_share": 0.25,  # of the median place's: one odd train does not make a place costly
    },
)

ERRORS = Graph(
    supplied=(
        Supplied(
            "lateness_answers",
            "Each model's forecast of lateness, and the outcome",
            "service_date DATE, seq INTEGER, target_seq INTEGER, arrived_late_s BIGINT, model VARCHAR, "
            "low_lateness_s DOUBLE, high_lateness_s DOUBLE, persistence DOUBLE, less_allowances DOUBLE, "
            "constant DOUBLE, trees DOUBLE",
        ),
        Supplied(
            "knock_on_answers",
            "Each model's forecast of knock-on, and the outcome",
            "service_date DATE, model VARCHAR, forecast_minutes DOUBLE, actual_minutes DOUBLE",
        ),
    ),
    asks=("lateness_errors", "knock_on_errors"),
)

GRAPHS = {"railuse learn and railuse forecast": FORECAST, "Scores of forecasts": ERRORS}
