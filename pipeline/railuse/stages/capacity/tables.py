"""The tables of line sections and how full they are."""

from railuse.lake.schema import BOOL, FLOAT, GEOMETRY, INSTANT, INT, TEXT, Column, Table
from railuse.stages.naming.tables import ENDS, LINE, NAME, WHEREABOUTS

SECTION = (
    Column(
        "section_id",
        TEXT,
        "`L` or `J` and the id of its first link; the same on days with the same pattern of traffic",
    ),
    Column("section_type", TEXT, "`line` or `junction`"),
    Column("direction", TEXT, "`up`, `down`, or `both` for a single line, a two-way track or a junction"),
    *NAME,
    *ENDS,
    LINE,
    *WHEREABOUTS,
    Column("length_m", FLOAT, "Length; null for a junction"),
)

TRACKS = (
    Column(
        "track_known",
        BOOL,
        "False if the trains could be on a parallel track, and neither TD nor a line code says which",
    ),
    Column("tracks", INT, "The parallel tracks that are judged together for that reason; otherwise 1"),
    Column(
        "routed_occupancy_pct", FLOAT, "Occupancy of this track alone, with the trains as they were routed"
    ),
)
FULLNESS = ("trains > 0", "occupancy_pct >= 0", "consumption_pct >= occupancy_pct", "geometry IS NOT NULL")

CAPACITY_SECTIONS = Table(
    "capacity_sections",
    "run of one track with the same traffic throughout, or junction",
    (*SECTION, Column("link_ids", "VARCHAR[]", "Its links"), Column("geometry", GEOMETRY, "Its track")),
    key=("section_id",),
    daily=True,
)

CAPACITY = Table(
    "capacity",
    "line section, direction, hour and kind that has a train",
    (
        *SECTION,
        Column("hour_start", INSTANT, "The hour in which the trains enter"),
        Column("kind", TEXT, "`planned` or `actual`"),
        Column("trains", INT, "Trains that enter it; one that leaves and comes back counts again"),
        Column(
            "occupancy_pct",
            FLOAT,
            "Share of the hour that they take when pushed together; the mean over its `tracks`",
        ),
        Column(
            "consumption_pct",
            FLOAT,
            "Occupancy times one plus the hourly additional time rate; over 100 is too full",
        ),
        Column("method", TEXT, "`blocking_times`, `planning_headway` where no signals are known, or `mixed`"),
        Column("peak", BOOL, "The hour is one of the weekday peak"),
        *TRACKS,
        Column("geometry", GEOMETRY, "The section's track"),
    ),
    key=("section_id", "hour_start", "kind"),
    checks=FULLNESS,
    daily=True,
)

CAPACITY_DAYS = Table(
    "capacity_days",
    "line section, direction and kind that has a train, over the whole day",
    (
        *SECTION,
        Column("kind", TEXT, "`planned` or `actual`"),
        Column("trains", INT, "Trains that enter it"),
        Column(
            "hours",
            FLOAT,
            "The period judged: 24, or 23 or 25 when the clocks change, less for actual trains any time with neither TD nor TRUST",
        ),
        Column(
            "occupancy_pct",
            FLOAT,
            "Share of it that they take when pushed together; the mean over its `tracks`",
        ),
        Column(
            "consumption_pct",
            FLOAT,
            "Occupancy times one plus the daily additional time rate; over 100 is too full",
        ),
        *TRACKS,
        Column("geometry", GEOMETRY, "The section's track"),
    ),
    key=("section_id", "kind"),
    checks=FULLNESS,
    daily=True,
)
