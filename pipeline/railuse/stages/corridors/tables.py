"""The tables of trains between named places."""

from railuse.lake.schema import BOOL, FLOAT, GEOMETRY, INSTANT, INT, TEXT, Column, Table
from railuse.stages.naming.tables import ENDS, WHEREABOUTS

CORRIDOR = (
    Column("corridor_id", TEXT, "The TIPLOCs at its ends in the order of travel, as `WOKING-WOKINGJ`"),
    Column("name", TEXT, "From and to"),
    *ENDS,
    Column("direction", TEXT, "`up` or `down`; null if the track model does not tell"),
    *WHEREABOUTS,
    Column("length_m", FLOAT, "Length"),
)
SHAPE = Column("geometry", GEOMETRY, "One of its tracks, in the direction of travel")

CORRIDORS = Table(
    "corridors",
    "stretch between two stations or junctions, and direction, that has a train",
    (*CORRIDOR, Column("trains", INT, "The greater of the day's planned and actual trains"), SHAPE),
    key=("corridor_id",),
    checks=("length_m > 0", "geometry IS NOT NULL"),
    daily=True,
)

CORRIDOR_USE = Table(
    "corridor_use",
    "stretch between two stations or junctions, direction and hour, with its parallel tracks added",
    (
        *CORRIDOR,
        Column("hour_start", INSTANT, "The hour in which the trains enter it"),
        Column(
            "planned_trains",
            INT,
            "Trains planned, stopping or not; coupled trains count once. Null with no timetable",
        ),
        Column(
            "actual_trains", INT, "Trains that ran; null if none was seen and the hour was not fully recorded"
        ),
        Column(
            "feed_gap",
            BOOL,
            "No feed was watching it for part of the hour, so `actual_trains` may be short",
        ),
        SHAPE,
    ),
    key=("corridor_id", "hour_start"),
    checks=("coalesce(planned_trains, 0) + coalesce(actual_trains, 0) > 0",),
    daily=True,
)
