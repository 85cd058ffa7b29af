"""What the capacity stage gives its queries, and asks of them."""

from railuse.engine.graph import Graph, Supplied
from railuse.stages.limits import LONGEST_TRAIN_M, SHARPEST_TURN_DEG

QUERIES = Graph(
    supplied=(
        Supplied("line_sections", "The line section of each used link", "link BIGINT, section INTEGER"),
        Supplied("section_members", "The link and section of each checkpoint", "link BIGINT, section BIGINT"),
        Supplied(
            "track_pieces",
            "The track in each section",
            "owner BIGINT, link_id VARCHAR, from_m DOUBLE, to_m DOUBLE",
        ),
        Supplied(
            "described_sections",
            "Each section's type, direction, ends and shape",
            """section BIGINT, section_type VARCHAR, direction VARCHAR, from_name VARCHAR, to_name VARCHAR,
            length_m DOUBLE, link_ids VARCHAR[], geometry BLOB""",
        ),
        Supplied("batch_trains", "A batch of trains, numbered from 0", "train INTEGER, train_id VARCHAR"),
        Supplied(
            "checked_links", "The links that have a checkpoint in a share of the sections", "link BIGINT"
        ),
        Supplied(
            "compressed_hours",
            "The time that each section's trains take when pushed together, by hour and for the day",
            "section INTEGER, hour BIGINT, kind VARCHAR, trains BIGINT, occupied_s DOUBLE, methods INTEGER",
        ),
        Supplied(
            "line_rates",
            "The additional time rates of each ELR, from the settings",
            "elr VARCHAR, hourly_rate DOUBLE, daily_rate DOUBLE",
        ),
    ),
    aliases={"named_lines": "link_names"},
    asks=(
        *("utilisation", "corridors", "used_links", "used_link_ends", "signal_offsets"),
        *("numbered_trains", "train_lengths", "turns_back"),
        *("path_points", "run_points", "traversals", "checked_traversals"),
    ),
    constants={
        "seen_share": 0.5,  # of a link's trains; if TD saw fewer there, their track is a guess
        "longest_train_m": LONGEST_TRAIN_M,
        "sharpest_turn_deg": SHARPEST_TURN_DEG,
    },
    views=("run_points", "checked_traversals", "capacity"),
)
