"""The queries of the stages of line speeds and slack."""

from railuse.engine.graph import Graph, Supplied

# What `journeys` reads. It also needs `speed_estimates`, and a $train_id.
JOURNEYS = Graph(asks=("like_trains", "placed_calls", "path_stretches"))
EVERY_JOURNEY = JOURNEYS | Graph(constants={"train_id": None})  # no one train is picked out
WITH_ESTIMATES = Graph(aliases={"speed_estimates": "day_link_speeds"})

LINE_SPEEDS = Graph(
    supplied=(
        Supplied(
            "osm_changes",
            "Where along each link OpenStreetMap's speed changes",
            "link_id VARCHAR, from_m DOUBLE, speed_mph DOUBLE",
        ),
    ),
    asks=("osm_ways", "track_links", "unmatched_speed_rows"),
)

ESTIMATES = EVERY_JOURNEY | Graph(
    supplied=(
        Supplied(
            "speed_estimates",
            "No rows, so that the paths have the given speeds alone",
            "link_id VARCHAR, estimated_mph DOUBLE",
        ),
        Supplied(
            "link_needs",
            "The speed that each set of like trains needs on a link that has none",
            "link_id VARCHAR, speed_mph DOUBLE, train_m DOUBLE",
        ),
    ),
    asks=("quickest_legs",),
    # Not all of them, as rounding to half minutes makes a few impossibly quick.
    constants={"trains_share": 0.9},
)

MINIMUM_TIMES = (EVERY_JOURNEY | WITH_ESTIMATES) | Graph(
    supplied=(
        Supplied(
            "minimum_legs",
            "Each leg of each set of like trains, driven flat out",
            "pattern VARCHAR, seq INTEGER, stock VARCHAR, method VARCHAR, length_m DOUBLE, minimum_s DOUBLE, "
            "given_m DOUBLE, surveyed_m DOUBLE",
        ),
        Supplied(
            "leg_lines",
            "A straight line between the ends of each leg",
            "tiploc VARCHAR, next_tiploc VARCHAR, geometry BLOB",
        ),
    ),
    asks=("leg_end_points",),
)
