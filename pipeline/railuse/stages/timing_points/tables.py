"""The tables of timing points that are unplaced or were re-placed."""

from railuse.lake.schema import FLOAT, GEOMETRY, INT, TEXT, Column, Table
from railuse.stages.network.tables import LOCATION_TRACKS

DOUBTFUL_LOCATIONS = Table(
    "doubtful_locations",
    "timing point of the day's timetable that cannot guide a path from where the lists put it",
    (
        Column("tiploc", TEXT, "Timing point code; a `location` override mends it"),
        Column("name", TEXT, "Name"),
        Column(
            "problem",
            TEXT,
            "`unlocated` (no coordinates), `off_track` (far from any link), or `misplaced` (its running times rule them out)",
        ),
        Column("trains", INT, "Trains timed there"),
        Column(
            "ending_trains",
            INT,
            "Those that start or end there; unless it is re-placed, their paths are short",
        ),
        Column("listed_easting_m", FLOAT, "Easting in `locations`"),
        Column("listed_northing_m", FLOAT, "Northing in `locations`"),
        Column("easting_m", FLOAT, "Easting at which a misplaced point was re-placed"),
        Column("northing_m", FLOAT, "Northing at which it was re-placed"),
        Column("moved_m", FLOAT, "How far it was moved"),
        Column("geometry", GEOMETRY, "The new point, or else the listed one"),
    ),
    key=("tiploc",),
    daily=True,
)

MOVED_LOCATION_TRACKS = Table(
    "moved_location_tracks",
    "link that a train at a re-placed TIPLOC could be on",
    (*LOCATION_TRACKS.columns, Column("geometry", GEOMETRY, "The TIPLOC's new point")),
    key=LOCATION_TRACKS.key,
    daily=True,
)
