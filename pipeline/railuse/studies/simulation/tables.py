"""The tables of a scenario. Each is one file in the scenario's folder, apart from the observed tables."""

from railuse.lake.schema import BOOL, FLOAT, GEOMETRY, INSTANT, INT, TEXT, Column, Table
from railuse.stages.delays.tables import TRAIN

PLAN = Column(
    "plan",
    TEXT,
    "`no_action`, `short_turnrounds`, `named_cancellations` or `searched_cancellations`; with `--order best`, also `first_come`",
)
MINUTES = (
    Column("primary_minutes", FLOAT, "Time lost at the blockage: held there, or running over the other line"),
    Column("reactionary_minutes", FLOAT, "Time lost waiting for other trains"),
)

WHATIF_PLANS = Table(
    "whatif_plans",
    "recovery plan",
    (
        PLAN,
        Column("delayed_trains", INT, "Trains that lose any time"),
        Column("cancelled_trains", INT, "Trains cancelled in full or in part"),
        *MINUTES,
        Column("cost_minutes", FLOAT, "Both kinds of delay, plus the penalty for each cancellation"),
        Column(
            "destination_minutes", FLOAT, "Lateness at destinations, summed over the trains that get there"
        ),
        Column("max_lateness_s", INT, "The latest that any train runs"),
        Column(
            "recovery_time",
            INSTANT,
            "From when the line is clear and no train is a minute late (`whatif.late_s`)",
        ),
    ),
    key=("plan",),
)

WHATIF_TRAINS = Table(
    "whatif_trains",
    "plan and train that is still to finish when the blockage starts",
    (
        PLAN,
        *TRAIN,
        Column("headcode", TEXT, "Signalling id at the origin"),
        Column("origin_tiploc", TEXT, "First booked timing point"),
        Column("destination_tiploc", TEXT, "Last booked timing point"),
        Column("planned_departure", INSTANT, "Working time at the origin"),
        Column("status", TEXT, "`on_time`, `delayed`, `part_cancelled` or `cancelled`"),
        *MINUTES,
        Column(
            "turnround_minutes",
            FLOAT,
            "The part of `reactionary_minutes` lost waiting for an incoming working",
        ),
        Column("max_lateness_s", INT, "The latest that it runs; null if cancelled"),
        Column("arrival_lateness_s", INT, "Lateness at its destination; null if it does not get there"),
        Column("caused_by_id", TEXT, "The `train_id` of the train that its longest wait is for"),
    ),
    key=("plan", "train_id"),
    checks=("primary_minutes >= 0", "reactionary_minutes >= turnround_minutes"),
)

WHATIF_CALLS = Table(
    "whatif_calls",
    "plan and timing point of those trains: the rescheduled timetable",
    (
        PLAN,
        *TRAIN,
        Column("seq", INT, "The `seq` in `train_calls`"),
        Column("tiploc", TEXT, "Timing point"),
        Column("planned_arrival", INSTANT, "Working arrival; a pass sets both times"),
        Column("planned_departure", INSTANT, "Working departure"),
        Column("arrival", INSTANT, "Rescheduled arrival; null at the origin, or if cancelled"),
        Column("departure", INSTANT, "Rescheduled departure; null where the train ends, or if cancelled"),
        Column("arrival_lateness_s", INT, "`arrival` less `planned_arrival`"),
        Column("departure_lateness_s", INT, "`departure` less `planned_departure`"),
        Column("cancelled", BOOL, "The train does not get here"),
    ),
    key=("plan", "train_id", "seq"),
    checks=("arrival_lateness_s >= 0", "departure_lateness_s >= 0"),
)

WHATIF_CURVES = Table(
    "whatif_curves",
    "plan and minute, from the start of the blockage until every plan has recovered",
    (
        PLAN,
        Column("time", INSTANT, "When"),
        Column("primary_minutes", FLOAT, "Primary delay so far"),
        Column("reactionary_minutes", FLOAT, "Reactionary delay so far"),
        Column("late_trains", INT, "Trains that are a minute or more late, including those yet to set out"),
    ),
    key=("plan", "time"),
)

WHATIF_SPREAD = Table(
    "whatif_spread",
    "plan and link that is blocked, loses time or carries a late train",
    (
        PLAN,
        Column("link_id", TEXT, "The link"),
        Column("late_trains", INT, "Passes by trains that are a minute or more late"),
        Column("max_lateness_s", INT, "The latest that any train runs over it"),
        *MINUTES,
        Column("first_late_time", INSTANT, "When the first late train enters it"),
        Column("last_late_time", INSTANT, "When the last does"),
        Column("blocked", BOOL, "The blockage is on this link"),
        Column("geometry", GEOMETRY, "Centre line"),
    ),
    key=("plan", "link_id"),
)

PASSING = (
    Column("planned_time", INSTANT, "When it was planned to"),
    Column("time", INSTANT, "When it does"),
    Column("lateness_s", INT, "The difference"),
)

WHATIF_SIGNALS = Table(
    "whatif_signals",
    "plan and signal that a train passes late; every other passing is as in `path_points`, or cancelled",
    (PLAN, TRAIN[0], Column("seq", INT, "The `seq` of its planned row in `path_points`"), *PASSING),
    key=("plan", "train_id", "seq"),
)

WHATIF_TRAVERSALS = Table(
    "whatif_traversals",
    "plan and link that a train enters late; every other entry is as in `traversals`, or cancelled",
    (PLAN, TRAIN[0], Column("seq", INT, "The `seq` of its planned row in `traversals`"), *PASSING),
    key=("plan", "train_id", "seq"),
)

WHATIF_ADVICE = Table(
    "whatif_advice",
    "plan and change to first come, first served that `--order best` makes",
    (
        PLAN,
        Column("number", INT, "Order of time, from 1"),
        Column("time", INSTANT, "When the train to be held gets there"),
        Column("tiploc", TEXT, "The timing point that it is at, or coming to"),
        Column("place", TEXT, "Its name"),
        Column("signal", TEXT, "The `place_id` of the signal to hold it at; null if it waits in a platform"),
        Column("hold_train_id", TEXT, "The train to be held"),
        Column("hold_headcode", TEXT, "Its headcode"),
        Column("first_train_id", TEXT, "The train to be sent first"),
        Column("first_headcode", TEXT, "Its headcode"),
        Column("hold_s", INT, "How long it waits"),
        Column(
            "saved_minutes",
            FLOAT,
            "Lateness at destinations that leaving out this change alone would add, among the trains searched",
        ),
    ),
    key=("plan", "number"),
)

WHATIF_TRIALS = Table(
    "whatif_trials",
    "draw of position errors under `--error`",
    (
        Column("trial", INT, "From 1"),
        Column("changed", BOOL, "Some junction has another order than it has with true positions"),
        Column(
            "added_minutes",
            FLOAT,
            "Lateness at destinations beyond that with true positions; negative if the error helped",
        ),
    ),
    key=("trial",),
)

REPLAY_TRAINS = Table(
    "replay_trains",
    "train that `railuse replay` simulated and that was reported",
    (
        *TRAIN,
        Column("headcode", TEXT, "Signalling id at the origin"),
        Column("tiploc", TEXT, "The last timing point at which it was reported, where the lateness is taken"),
        Column("initial_delay_s", INT, "Its own initial delays, which were fed in"),
        Column("real_lateness_s", INT, "As reported; an early train counts as 0"),
        Column("simulated_lateness_s", INT, "As simulated"),
        Column("baseline_lateness_s", INT, "As simulated with no train delaying another"),
    ),
    key=("train_id",),
)

TABLES = (
    WHATIF_PLANS,
    WHATIF_TRAINS,
    WHATIF_CALLS,
    WHATIF_CURVES,
    WHATIF_SPREAD,
    WHATIF_SIGNALS,
    WHATIF_TRAVERSALS,
    WHATIF_ADVICE,
    WHATIF_TRIALS,
)
