"""What the Python of `history` and `prediction` gives their queries and asks of them."""

from railuse.engine.graph import Graph, Supplied
from railuse.stages.network.graphs import ATLAS

LEG_POSITIONS = 10_000  # a step's position is its leg times this, plus its order within the leg

HISTORY_QUERIES = Graph(
    supplied=(
        Supplied(
            "batch_way_steps",
            "The steps of each way, as each batch of trains took it",
            "way UBIGINT, seq BIGINT, area_id VARCHAR, from_berth VARCHAR, to_berth VARCHAR, runs BIGINT, "
            "progress_thousandths DOUBLE",
        ),
    ),
    aliases={"calls_as_booked": "train_calls", "trains_with_legs": "stepped_trains"},
    asks=("stepped_trains", "step_kinds", "steps_run", "leg_windows"),
)

PREDICTION_QUERIES = ATLAS | Graph(
    supplied=(
        Supplied(
            "chosen_legs",
            "A batch's legs with the number of each one's way, or -1, and whether it meets the last",
            "train INTEGER, seq INTEGER, way BIGINT, joins_on BOOLEAN",
        ),
        Supplied(
            "steps_from_history",
            "The steps of the chosen ways, for the batch's trains that have a gap",
            "train BIGINT, position BIGINT, call_seq BIGINT, area_id VARCHAR, from_berth VARCHAR, "
            "to_berth VARCHAR, time_s DOUBLE",
        ),
        Supplied(
            "giving_way", "The links that each train of the batch keeps off", "train BIGINT, link BIGINT"
        ),
        Supplied(
            "gap_signals",
            "The signals that face a train on its route through each gap",
            "gap BIGINT, seq BIGINT, leg BIGINT, place BIGINT, time_s DOUBLE",
        ),
    ),
    aliases={
        "calls_as_booked": "scheduled_calls",
        "trains_with_legs": "trains_to_predict",
        "trains_to_route": "trains_with_gaps",
    },
    asks=(
        *("trains_to_predict", "wanted_legs", "ways", "way_counts", "usual_steps"),
        *("gap_points", "portion_pairs", "track_steps"),
    ),
    constants={
        "leg_positions": LEG_POSITIONS,
        "known_confidence": 0.5,  # the route is a guess, though trains do make the step
        "unseen_confidence": 0.2,  # the step is a guess too
    },
    views=("usual_steps", "trains_with_gaps"),
)
