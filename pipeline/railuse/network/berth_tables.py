"""The tables of signals, berths and the routes between them."""

from dataclasses import replace

from railuse.lake.schema import FLOAT, GEOMETRY, INT, TEXT, Column, Table

SIGNALS = Table(
    "signals",
    "signal asset",
    (
        Column("asset_row", INT, "Row of the signal list"),
        Column("signal_id", TEXT, "The signal's name; the heads of one signal share it"),
        Column("link_id", TEXT, "The link that it is on"),
        Column("offset_m", FLOAT, "Distance along the link's geometry"),
        Column(
            "direction",
            INT,
            "1 if it faces trains running along the geometry, -1 if against it, 0 if unknown",
        ),
        Column("method", TEXT, "How it was placed"),
        Column("reason", TEXT, "Why it is unplaced"),
        Column("geometry", GEOMETRY, "The point; null if unplaced"),
    ),
    key=("asset_row",),
)

SURVEYED_BERTHS = Table(
    "surveyed_berths",
    "berth in a survey, under the last date of TD that the survey used",
    (
        Column("area_id", TEXT, "Train describer"),
        Column("berth", TEXT, "Berth"),
        Column("signal_id", TEXT, "The signal at its exit; null if it has none or is placed without one"),
        Column("link_id", TEXT, "The link that it is on"),
        Column("offset_m", FLOAT, "Distance along the link's geometry"),
        Column(
            "direction", INT, "1 if trains pass it along the geometry, -1 if against it, 0 if both or unknown"
        ),
        Column(
            "place_id", TEXT, "Shared by berths that are names for one signal, as at a describer boundary"
        ),
        Column("method", TEXT, "How it was placed"),
        Column("confidence", FLOAT, "From 0 to 1"),
        Column("reason", TEXT, "Why it is unplaced"),
        Column("geometry", GEOMETRY, "The point; null if unplaced"),
    ),
    key=("area_id", "berth"),
    daily=True,
)

STEP_ROUTES = Table(
    "step_routes",
    "distinct step in a survey, under the last date of TD that the survey used",
    (
        Column("area_id", TEXT, "Train describer"),
        Column("from_berth", TEXT, "Berth left"),
        Column("to_berth", TEXT, "Berth entered"),
        Column("steps", INT, "Times it was seen in the survey; 0 if only listed"),
        Column(
            "link_ids",
            "VARCHAR[]",
            "Links from one berth's place to the other's, both ends included; null if it has no route",
        ),
        Column("directions", "TINYINT[]", "For each link, 1 along its geometry or -1 against it"),
        Column("length_m", FLOAT, "Length of the route"),
        Column("reason", TEXT, "Why it has no route"),
    ),
    key=("area_id", "from_berth", "to_berth"),
    daily=True,
)

BERTHS = replace(SURVEYED_BERTHS, name="berths", row="berth, from the latest survey", daily=False)
