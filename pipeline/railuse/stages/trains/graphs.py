"""What the Python of `trust`, `matching` and `trains` gives their queries, and asks of them."""

from railuse.engine.graph import Graph, Supplied
from railuse.stages.limits import ECHO_S, ROUNDING_S
from railuse.stages.timetable.repeated_hour import WHICH_HOUR

TRUST_QUERIES = WHICH_HOUR | Graph(
    asks=("day_messages", "placed_messages", "latest_reports", "planned_cancellations"),
    # These fit an id with no activation to a schedule.
    constants={
        "rounding_s": ROUNDING_S,
        "fit_early_s": 300,  # with no working time, the actual one must do, and trains are seldom early
        "fit_late_s": 1800,  # but often late
        "fewest_agreeing": 2,  # working times, where the headcode is disguised; one could be chance
        "agreeing_one_in": 3,  # of all that the id has, since it may be diverted
    },
    views=("stanox_calls", "trust_reports"),
    joined_as_written=("placed_messages", "latest_reports"),
)

STANDING_S = 180  # a description that rests this long may leave as another train
CHAINED_MESSAGES = Supplied(
    "chained_messages",
    "Each distinct TD message; a step has its chain (else -1), and its turn among those in one second",
    "description INTEGER, time_ms BIGINT, move INTEGER, chain INTEGER, turn TINYINT, starts BOOL, ends BOOL",
)
REDESCRIPTIONS = Supplied(
    "redescriptions",
    "The rows of `redescribed_runs`; none until runs have been assigned by headcode",
    "run BIGINT, train_id VARCHAR, method VARCHAR, score DOUBLE",
)
ASSIGNED_RUNS = Supplied(
    "assigned_runs",
    "The rows of `round_assignments` from the rounds so far",
    "run BIGINT, train_id VARCHAR, method VARCHAR, confidence DOUBLE",
)
MATCHING_QUERIES = Graph(
    supplied=(
        CHAINED_MESSAGES,
        Supplied("first_chains", "The first chain of each chain's run", "chain BIGINT, first_chain BIGINT"),
        REDESCRIPTIONS,
        ASSIGNED_RUNS,
        Supplied("run_journeys", "The journey of which each run is a part", "run BIGINT, journey BIGINT"),
    ),
    aliases={"moves": "step_moves"},
    asks=(
        "td_moves",
        "sorted_messages",
        "chain_links",
        "round_assignments",
        "redescribed_runs",
        "run_joins",
        "chain_matches",
    ),
    constants={
        "standing_s": STANDING_S,
        "longest_wait_s": 7200,  # in one berth
        "hand_over_s": 600,  # from the last step in one describer to the first in the next
        "overlap_s": 420,  # for which two describers may both follow a train
        "same_area_overlap_s": 60,  # for which one describer may show a train twice
        "neighbours_m": 40_000,  # between the SMART places of two describers that hand over
        "most_offset_s": 3600,  # that SMART may add to a step's time
        "early_scale_s": 120,  # a fit falls by a factor of e for this much early running
        "late_scale_s": 900,  # and for this much late running
        "least_fit": 0.01,  # with less, TRUST has the train at that place at quite another time
        # A timing point that is passed on time scores 1. These settle what such points cannot:
        "ends_weight": 0.1,  # the run starts and ends when the train should
        "overlap_weight": 0.01,  # it is merely about while the train should be
        "uncalled_weight": 0.3,  # on the whole score of an as-required train that TRUST never called
        "off_route_m": 15_000,  # a run this far from all of a train's places is not that train
        "longest_outage_s": 3600,  # through which a train with no schedule is followed
        "longest_loss_s": 1200,  # for which a working describer may lose a train that moves on
        "place_error_m": 3000,  # of a STANOX's position
        "top_speed_m_s": 55,  # about 125 mph
        "echo_s": ECHO_S,
        "missed_messages": 20,  # that must have been due for a feed's silence to be a gap
        "missed_area_messages": 100,  # and for one describer's, whose share of the feed varies
        "missed_heartbeats": 2.5,  # so that one lost heartbeat is no gap
        "fewest_heartbeats": 5,  # intervals, to know a describer's usual one
        "trust_gap_factor": 3,  # on the shortest gap, since TRUST is sparser than TD
    },
    views=("sorted_messages", "stanox_calls", "step_moves", "assigned_chains"),
)

TRAINS_QUERIES = Graph(
    aliases={"moves": "filed_moves"},
    asks=(
        "filed_moves",
        "step_labels",
        "numbered_steps",
        "td_trains",
        "scheduled_trains",
        "trust_reports",
        "smart_steps",
    ),
    constants={
        "together_s": 120,  # how closely the schedules of coupled trains agree
        "longest_pass_s": 60,  # an unplanned train that is longer at a place has stopped there
    },
    views=("numbered_steps", "stanox_calls", "train_reports"),
)
