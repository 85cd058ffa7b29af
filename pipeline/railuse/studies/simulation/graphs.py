"""The queries of `railuse whatif` and `railuse replay`. Times are seconds from $start_s."""

from dataclasses import replace

from railuse.engine.graph import Graph, Supplied
from railuse.stages.delays.tables import INITIAL_DELAYS
from railuse.stages.network.tables import LOCATION_TRACKS, LOCATIONS, TRACK_LINKS
from railuse.stages.routing.tables import PATH_POINTS, TRAVERSALS
from railuse.stages.section_delays.tables import SECTION_DELAYS
from railuse.stages.signalling.tables import BERTHS
from railuse.stages.trains.tables import TRAIN_CALLS, TRAINS
from railuse.stages.workings.tables import WORKINGS
from railuse.studies.graphs import supplied
from railuse.studies.simulation.tables import TABLES, WHATIF_TRIALS

ONE_PLACE_M = 1000.0  # a large station has several TIPLOCs
ABREAST_M = 30.0  # tracks this near are blocked together
PUNCTUATION = "[^A-Z0-9]"
QUALIFIERS = rf"\(.*\)|\b(LONDON|RAIL|STATION)\b|{PUNCTUATION}"

RUNNING = (TRAIN_CALLS, WORKINGS, PATH_POINTS, TRAVERSALS)  # of the days that have a simulated train
HISTORY = {"earlier_sections": SECTION_DELAYS, "earlier_traversals": TRAVERSALS}
READ_ONCE = (
    "simulated_signals",
    "simulated_traversals",
    "simulated_workings",
    "observed_recovery",
    "observed_entries",
)

RAILWAY = Graph(
    (TRACK_LINKS, TRAINS, *RUNNING, *(replace(table, name=name) for name, table in HISTORY.items())),
    asks=("trains", "simulated_trains", "simulated_calls", "simulated_links", *READ_ONCE),
    views=READ_ONCE,
    constants={
        "next_day_s": 3 * 3600,  # a train of the next day that sets out later is not reached by the delay
        "hurrying_s": 120,  # a train this late is driven as fast as it can be
        "fewest_runs": 3,  # for a median
    },
)

PLACES = Graph(
    (LOCATIONS, LOCATION_TRACKS, BERTHS),
    asks=("place_matches", "place_suggestions", "place_tracks", "signal_passings", "berths"),
    constants={
        "one_place_m": ONE_PLACE_M,
        "abreast_m": ABREAST_M,
        "punctuation": PUNCTUATION,
        "qualifiers": QUALIFIERS,
        "least_likeness": 0.75,  # a name less like than this is no slip of the finger
        "timetabled_bonus": 0.1,  # a place that the day's trains use is more likely meant
        "most_suggestions": 5,
    },
)


def by_plan(name: str, purpose: str, columns: str) -> Supplied:
    return Supplied(name, purpose, f"plan_number INTEGER, plan VARCHAR, {columns}")


LOST = "primary_s BIGINT, reactionary_s BIGINT"

RESULTS = Graph(
    supplied=(
        by_plan("recovery_plans", "Each plan, and when its trains recover", "recovered_s BIGINT"),
        by_plan(
            "call_results",
            "How late each plan makes each call",
            "train_id VARCHAR, train_uid VARCHAR, seq INTEGER, tiploc VARCHAR, "
            "planned_arrival TIMESTAMPTZ, planned_departure TIMESTAMPTZ, arrives BOOLEAN, departs BOOLEAN, "
            "arrival_delay_s INTEGER, departure_delay_s INTEGER",
        ),
        by_plan(
            "train_results",
            "The time that each train loses",
            f"train INTEGER, sets_out BOOLEAN, finishes BOOLEAN, {LOST}, turnround_s BIGINT, "
            "most_late_s INTEGER, last_late_s INTEGER, caused_by INTEGER",
        ),
        by_plan("curve_results", "The time lost by each minute", f"time BIGINT, {LOST}, late_trains BIGINT"),
        by_plan(
            "link_results",
            "The time lost on each link that the delay reaches",
            "link INTEGER, late_trains BIGINT, most_late_s INTEGER, first_late INTEGER, last_late INTEGER, "
            f"{LOST}, blocked BOOLEAN",
        ),
        by_plan(
            "passing_results",
            "The signals passed late, and the links entered late",
            "at_signal BOOLEAN, train INTEGER, seq INTEGER, planned INTEGER, lateness_s INTEGER",
        ),
        by_plan(
            "advice_results",
            "Each change of order",
            "held INTEGER, sent INTEGER, call INTEGER, signal_seq INTEGER, ready INTEGER, hold_s INTEGER, "
            "saved_s BIGINT",
        ),
        supplied(WHATIF_TRIALS),
    ),
    asks=(*(table.name for table in TABLES), "link_results", "busiest_stops", "affected_trains", "locations"),
    views=("whatif_calls", "late_passings", "whatif_signals", "whatif_traversals"),
)

WHATIF = RAILWAY | PLACES | RESULTS
REPLAY = RAILWAY | Graph((INITIAL_DELAYS,), asks=("replay_delays", "replay_reports"))

GRAPHS = {"railuse whatif": WHATIF, "railuse replay": REPLAY}
