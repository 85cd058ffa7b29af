"""The queries that decode TD and TRUST messages, and put them in order."""

from railuse.engine.graph import Graph, Supplied
from railuse.feeds.lists.layouts import TRUST_TEXTS, TRUST_TIMES
from railuse.lake.schema import Table

# Reads `td_as_read` and `trust_as_read`: a row of the feed's own fields for each message.
CHECKING = Graph(
    asks=("td_rows", "trust_rows"),
    constants={
        "first_ms": 820_454_400_000,  # 1996, since when summer time has had its present rule
        "last_ms": 4_102_358_400_000,  # the end of 2099; a stamp outside these is not believed
        # A change to a run that is entered earlier or later than this is filed with the run.
        "entered_before_ms": 86_400_000,
        "entered_after_ms": 43_200_000,
    },
    views=("td_rows", "trust_rows"),
)

DUMPS = CHECKING | Graph(
    supplied=(Supplied("texts", "A batch of messages, as JSON", "text VARCHAR"),),
    aliases={"td_as_read": "td_fields", "trust_as_read": "trust_fields"},
    asks=("texts", "flat_keys"),
    constants={"most_keys": 500},  # far more than any log has
    views=("td_fields", "trust_fields", "flat_keys"),
)

TD_COLUMNS = "time BIGINT, area_id TEXT, msg_type TEXT, from_berth TEXT, to_berth TEXT, headcode TEXT"
TRUST_COLUMNS = [f"{name} TEXT" for name in TRUST_TEXTS] + [f"{name} BIGINT" for name in TRUST_TIMES]
LOGGED = CHECKING | Graph(
    supplied=(
        Supplied("td_as_read", "A batch of a TD log's rows", TD_COLUMNS),
        Supplied(
            "trust_as_read", "A batch of a TRUST log's rows", ", ".join([*TRUST_COLUMNS, "as_sent BOOL"])
        ),
    )
)

FILING = Graph(
    # Each is a `Gathering`, which may be too large to supply from memory.
    inputs=(
        Table("td_gathered", "usable row of `td_rows` from one file", ()),
        Table("trust_gathered", "usable row of `trust_rows` from one file", ()),
    ),
    supplied=(
        Supplied("summer_times", "Each year's summer time", "year BIGINT, starts_ms BIGINT, ends_ms BIGINT"),
    ),
    asks=("td_gathered", "trust_timed", "td_in_order", "trust_in_order"),
    constants={
        "summer_ms": 3_600_000,  # by which summer time is ahead
        "sending_ms": 1_200_000,  # a prompt message is queued within this of its body's time
    },
    views=("trust_timed", "td_in_order", "trust_in_order"),
)

GRAPHS = {"ingest: message dumps": DUMPS, "ingest: message logs": LOGGED, "ingest: filing by day": FILING}
