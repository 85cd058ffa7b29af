"""What the Python of `signals` and `survey` gives their queries and asks of them."""

from railuse.engine.graph import Graph, Supplied
from railuse.stages.limits import ECHO_S
from railuse.stages.network.graphs import ARCS

BLOCK_M = 900.0  # a usual distance between signals
RUN = 50  # consecutive numbers, which are mostly on one stretch of line
LOCATED = "ref BIGINT, link_id VARCHAR, offset_m DOUBLE, method VARCHAR, easting_m DOUBLE, northing_m DOUBLE"

# For referencing.py.
REFERENCING = Graph(
    supplied=(
        Supplied(
            "to_locate",
            "Things to find on the track, by link, by line and mileage, or by coordinates",
            "ref BIGINT, link_id VARCHAR, elr VARCHAR, track_id VARCHAR, mileage_yards INTEGER, "
            "easting_m DOUBLE, northing_m DOUBLE",
        ),
        Supplied("located_pins", "The place on the track of each pin that gives one", LOCATED),
    ),
    asks=("track_links", "to_locate", "by_mileage", "pins"),
    constants={
        "most_beyond_yards": 440,  # past the end of a line's last link
        "own_track_yards": 30,  # its own track ending this close is better than another track that runs past
        "padding": "^([A-Z]*)[ 0]+([0-9])",  # between a signal's letters and its number
    },
)

SIGNAL_QUERIES = REFERENCING | Graph(
    supplied=(
        Supplied("located_assets", "The place on the track of each signal asset that has one", LOCATED),
    ),
    asks=("signal_names", "signal_faces", "doubtful_pins"),
    constants={
        "one_signal_m": 300.0,  # heads of one name that are further apart are different signals
        "unplaced_m": 50_000.0,  # a pin is for an unplaced signal of its name, rather than one further away
        "habit_signals": 4,  # fewer on one line do not show how their box numbers them
        "habit_lead": 0.6,  # four in five of them must agree
    },
)

# For rails.load_rails.
RAILS = ARCS | Graph(asks=("down_directions",))

# For evidence.gather.
EVIDENCE = REFERENCING | Graph(
    supplied=(
        Supplied(
            "surveyed_steps",
            "`day_steps` for all the dates of the survey",
            "area_id VARCHAR, from_berth VARCHAR, to_berth VARCHAR, steps BIGINT, run_s DOUBLE",
        ),
        Supplied(
            "surveyed_displays",
            "`day_displays` for all its dates",
            "area_id VARCHAR, berth VARCHAR, shown BIGINT",
        ),
        Supplied(
            "surveyed_echoes",
            "`day_echoes` for all its dates",
            "area_id VARCHAR, berth VARCHAR, other_area_id VARCHAR, other_berth VARCHAR, echoes BIGINT",
        ),
    ),
    asks=(
        *("td_messages", "day_steps", "day_displays", "day_echoes"),
        *("known_berths", "step_graph", "fringe_pairs", "smart_points"),
    ),
    constants={
        "shortest_run_s": 4,  # anything quicker is a describer catching up, not a train running
        "longest_run_s": 1800,  # anything slower is a train that was stabled, or another with its headcode
        "clear_road_quantile": 0.25,  # the quicker trains were not checked by signals
        "echo_s": ECHO_S,
        "least_echoes": 2,  # one may be chance
        "echo_share": 0.5,  # of the trains that leave the quieter berth
        "display_messages": 20,  # a berth that shows this many trains and never steps only repeats another
        "speed_m_s": 12.0,  # on the approach to a place, or leaving it
        "least_spread_m": 200,  # a location is a point, and a station is not
        "platform_end_m": 100,  # from the middle of a station to the signal that an arrival stops at
        "arrival_spread_m": 0.8 * BLOCK_M,  # that signal may be the next one instead
        "block_m": BLOCK_M,
        "block_spread_m": 1.5 * BLOCK_M,  # blocks vary by more than their usual length
    },
)

# For candidates.load_candidates.
CANDIDATES = Graph(
    supplied=(
        Supplied(
            "stop_signals",
            "`nameable_signals` with their coordinates, and a number for each signal box",
            "signal BIGINT, signal_id VARCHAR, prefix VARCHAR, number INTEGER, role VARCHAR, "
            "link_id VARCHAR, offset_m DOUBLE, direction INTEGER, pinned BOOLEAN, easting_m DOUBLE, "
            "northing_m DOUBLE, box BIGINT",
        ),
    ),
    asks=("nameable_signals", "signal_candidates"),
    constants={
        "cell_m": 25_000.0,  # a describer's signals are within a cell of one of its SMART locations
        "run": RUN,
        # The chance that a berth is named after a signal, if its describer uses that box and they share:
        "whole_name_chance": 0.8,  # letters and number
        "bare_number_chance": 0.6,  # the number, and the berth has no letters
        "half_name_chance": 0.25,  # the letters or the number
        "last_digits_chance": 0.03,  # only the last digits
    },
)

# For survey.py and numbering.py.
PLACING = Graph(
    supplied=(
        Supplied("placed_nodes", "The berths that are placed before numbering is tried", "node BIGINT"),
        Supplied(
            "berth_positions",
            "Where the survey put each berth",
            "node BIGINT, place BIGINT, signal_id VARCHAR, link_id VARCHAR, offset_m DOUBLE, "
            "direction BIGINT, method VARCHAR, confidence DOUBLE, reason VARCHAR, geometry BLOB",
        ),
        Supplied(
            "routed_steps",
            "Each step whose berths are placed apart, with its route or the reason that it has none",
            "from_node BIGINT, to_node BIGINT, link_ids VARCHAR[], directions BIGINT[], length_m DOUBLE, "
            "reason VARCHAR",
        ),
    ),
    asks=("number_gaps",),
    constants={"most_numbers": 24},  # placed berths further apart than this may be on different lines
)

SURVEY_QUERIES = RAILS | EVIDENCE | CANDIDATES | PLACING
