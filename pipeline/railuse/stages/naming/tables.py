"""The tables of railway names, and the columns that hold them in other tables."""

from railuse.lake.schema import INT, TEXT, Column, Table

LINE = Column("line", TEXT, "The track as railway people name it, such as `Up Fast`, from its track id")
WHEREABOUTS = (
    Column("elr", TEXT, "Engineer's line reference; of several, the one that has most of it"),
    Column("mileage", TEXT, "Where it lies on that ELR, in miles and chains"),
)
ENDS = (
    Column("from_name", TEXT, "The station or junction that trains come from"),
    Column("to_name", TEXT, "The one that they go to"),
)

NAME = (
    Column("name", TEXT, "Its `place`, `line`, `elr` and `mileage` together"),
    Column("place", TEXT, "From and to, or the station or junction that it is within"),
)
SPOT = (*NAME, Column("line", TEXT, f"{LINE.meaning}; null unless TD saw which"), *WHEREABOUTS)

PLACE_NAMES = Table(
    "place_names",
    "TIPLOC",
    (
        Column("tiploc", TEXT, "Timing point code"),
        Column(
            "name", TEXT, "Its name out of capitals, and completed if it is only `East Junction` or the like"
        ),
    ),
    key=("tiploc",),
    checks=("name IS NOT NULL",),
    looked_up_by=("tiploc",),
)

LINK_NAMES = Table(
    "link_names",
    "link",
    (
        Column("link_id", TEXT, "The link"),
        LINE,
        *WHEREABOUTS,
        Column(
            "down_direction",
            INT,
            "1 if down trains run along the geometry, -1 if against it; null if unknown",
        ),
    ),
    key=("link_id",),
)
