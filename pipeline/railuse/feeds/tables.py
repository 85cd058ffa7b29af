"""The tables that inbox files are parsed into."""

from railuse.feeds.speed_tables import LINE_PROFILE, OSM_WAYS
from railuse.lake.schema import BIGINT, BOOL, DATE, FLOAT, GEOMETRY, INSTANT, INT, TEXT, Column, Table

TD_MESSAGES = Table(
    "td_messages",
    "distinct TD berth message or heartbeat, under its own UK date",
    (
        Column("time", INSTANT, "When it happened"),
        Column("area_id", TEXT, "Train describer"),
        Column("msg_type", TEXT, "`CA` step, `CB` cancel, `CC` interpose or `CT` heartbeat"),
        Column("from_berth", TEXT, "Berth left"),
        Column("to_berth", TEXT, "Berth entered"),
        Column("headcode", TEXT, "The description as sent, which may be a signaller's note"),
    ),
    daily=True,
    overlapping=True,
)

TRUST_MESSAGES = Table(
    "trust_messages",
    "distinct TRUST message, under the UK date of its `time`",
    (
        Column(
            "time",
            INSTANT,
            "The actual time of a movement, the origin departure of an activation, else when the event was entered; "
            "if that was days from the train's run, the departure that it refers to",
        ),
        Column("sent_time", INSTANT, "When TRUST queued the message"),
        Column("msg_type", TEXT, "`0001` to `0008`"),
        Column("trust_id", TEXT, "TRUST's ten-character train id, which recurs in later months"),
        Column(
            "current_trust_id", TEXT, "The id in use after a change of identity; for `0007`, the revised id"
        ),
        Column("train_uid", TEXT, "Activation: the schedule's UID, trimmed"),
        Column("schedule_start_date", DATE, "Activation: the schedule's first date"),
        Column("schedule_end_date", DATE, "Activation: the schedule's last date"),
        Column("schedule_type", TEXT, "Activation: the STP indicator as sent"),
        Column("schedule_source", TEXT, "Activation: `C` CIF or `V` VSTP"),
        Column("wtt_id", TEXT, "Activation: the headcode in the schedule, and one more character"),
        Column("stanox", TEXT, "Where it happened; for an activation, where the train is to start"),
        Column("original_stanox", TEXT, "The location that this one replaces"),
        Column(
            "planned_time",
            INSTANT,
            "The working time of a movement, or the departure that a cancellation or change refers to",
        ),
        Column("event_type", TEXT, "`ARRIVAL` or `DEPARTURE`"),
        Column("automatic", BOOL, "Reported by SMART and not by hand"),
        Column("correction", BOOL, "Supersedes an earlier report"),
        Column("off_route", BOOL, "The place is not in the train's schedule"),
        Column("terminated", BOOL, "The train ended here"),
        Column("platform", TEXT, "Platform, trimmed"),
        Column("cancellation_type", TEXT, "`ON CALL`, `AT ORIGIN`, `EN ROUTE` or `OUT OF PLAN`"),
        Column("reason_code", TEXT, "Delay attribution code"),
        Column("toc_id", TEXT, "Numeric operator code"),
    ),
    daily=True,
    overlapping=True,
)

SMART_STEPS = Table(
    "smart_steps",
    "SMART row",
    (
        Column("area_id", TEXT, "Train describer"),
        Column("from_berth", TEXT, "Berth left"),
        Column("to_berth", TEXT, "Berth entered"),
        Column("step_type", TEXT, "`B`, `F`, `T`, `D`, `E`, `C` or `I`"),
        Column("event", TEXT, "`A` or `C` arrival, `B` or `D` departure"),
        Column("offset_s", INT, "Added to the TD time to give the time at the location"),
        Column("stanox", TEXT, "Location reported"),
        Column("platform", TEXT, "Platform"),
        Column("from_line", TEXT, "Line of approach"),
        Column("to_line", TEXT, "Line of departure"),
    ),
    looked_up_by=("area_id",),
)

LOCATION_CODES = Table(
    "location_codes",
    "CORPUS location that has a TIPLOC or STANOX",
    (
        Column("tiploc", TEXT, "Timing point code"),
        Column("stanox", TEXT, "TRUST and SMART code, five digits"),
        Column("crs", TEXT, "Three-letter station code"),
        Column("name", TEXT, "Name"),
    ),
    looked_up_by=("tiploc", "stanox"),
)

LOCATION_POINTS = Table(
    "location_points",
    "row of a coordinate list",
    (
        Column("tiploc", TEXT, "Timing point code"),
        Column("stanox", TEXT, "TRUST and SMART code, five digits"),
        Column("crs", TEXT, "Three-letter station code"),
        Column("name", TEXT, "Name"),
        Column("easting_m", FLOAT, "National Grid easting"),
        Column("northing_m", FLOAT, "National Grid northing"),
    ),
)

TRACK_MODEL = Table(
    "track_model",
    "link of the track model, as read",
    (
        Column("link_id", TEXT, "The source's id"),
        Column("elr", TEXT, "Engineer's line reference"),
        Column("track_id", TEXT, "Four-digit track id"),
        Column("start_yards", INT, "Mileage at the start of the geometry"),
        Column("end_yards", INT, "Mileage at the end of the geometry"),
        Column("geometry", GEOMETRY, "Centre line, one two-dimensional LineString"),
    ),
    key=("link_id",),
)

SIGNAL_ASSETS = Table(
    "signal_assets",
    "row of the signal list",
    (
        Column("asset_row", INT, "Counts the data rows of the list from 1"),
        Column("description", TEXT, "Asset description, which holds the signal's name"),
        Column("name", TEXT, "Colloquial name"),
        Column("asset_type", TEXT, "Kind of equipment"),
        Column("elr", TEXT, "Engineer's line reference"),
        Column("track_id", TEXT, "Four-digit track id"),
        Column("mileage_yards", INT, "Mileage"),
        Column("easting_m", FLOAT, "National Grid easting, where the list gives coordinates"),
        Column("northing_m", FLOAT, "National Grid northing, likewise"),
    ),
    key=("asset_row",),
)

LISTED_BERTHS = Table(
    "listed_berths",
    "berth in an optional list of known berths",
    (
        Column("area_id", TEXT, "Train describer"),
        Column("berth", TEXT, "Berth"),
    ),
)

LISTED_STEPS = Table(
    "listed_steps",
    "step in an optional list of known steps",
    (
        Column("area_id", TEXT, "Train describer"),
        Column("from_berth", TEXT, "Berth left"),
        Column("to_berth", TEXT, "Berth entered"),
    ),
)

OVERRIDES = Table(
    "overrides",
    "pin made by someone who knows the area",
    (
        Column("kind", TEXT, "`berth`, `signal` or `location`"),
        Column("area_id", TEXT, "Train describer, for a berth"),
        Column("code", TEXT, "The berth, signal name or TIPLOC that is pinned"),
        Column("signal_id", TEXT, "For a berth: the signal to put it on"),
        Column("link_id", TEXT, "The link to put it on"),
        Column("elr", TEXT, "Engineer's line reference, for a pin by mileage"),
        Column("track_id", TEXT, "Track id, for a pin by mileage"),
        Column("mileage_yards", INT, "Mileage, for a pin by mileage"),
        Column("easting_m", FLOAT, "National Grid easting, for a pin by coordinates"),
        Column("northing_m", FLOAT, "National Grid northing, for a pin by coordinates"),
    ),
)

PLANNING_RULES = Table(
    "planning_rules",
    "minimum time in an optional list of planning rules",
    (
        Column("from_tiploc", TEXT, "Start of the section"),
        Column("to_tiploc", TEXT, "End of the section; the same TIPLOC for a dwell"),
        Column(
            "movement", TEXT, "`start_pass`, `start_stop`, `pass_pass`, `pass_stop` or `dwell`; null for all"
        ),
        Column("minimum_s", INT, "Minimum running or dwell time"),
        Column("headway_s", INT, "Minimum headway"),
    ),
)

WAYMARKS = Table(
    "waymarks",
    "mileage post in an optional list, which gives mileage to a track model that has none",
    (
        Column("elr", TEXT, "Engineer's line reference"),
        Column("mileage_yards", INT, "Mileage"),
        Column("easting_m", FLOAT, "National Grid easting"),
        Column("northing_m", FLOAT, "National Grid northing"),
    ),
)

SOURCE_FILES = Table(
    "source_files",
    "file that has been seen in an inbox",
    (
        Column("file", TEXT, "Path within the inbox"),
        Column("digest", TEXT, "Hash of the content, after which its pieces of daily tables are named"),
        Column("size_bytes", BIGINT, "Size on disk"),
        Column("kind", TEXT, "What it holds; for an archive, every kind, with commas between"),
        Column("status", TEXT, "`loaded`, `partly loaded`, `refused` or `skipped`"),
        Column("records", BIGINT, "Rows stored"),
        Column("rejected", BIGINT, "Records that could not be read; see `rejected_records`"),
        Column("skipped", BIGINT, "Sound records that nothing uses, such as S-class messages and repeats"),
        Column("first_date", DATE, "First daily partition that it has rows in"),
        Column("last_date", DATE, "Last such partition"),
        Column("message", TEXT, "Why it was refused or skipped, and any warnings"),
    ),
)

REJECTED_RECORDS = Table(
    "rejected_records",
    "record that could not be read, up to 100,000 for each file",
    (
        Column("file", TEXT, "Path within the inbox"),
        Column("member", TEXT, "Path within the file, if that is an archive"),
        Column("position", BIGINT, "Line, or else row or message number, from 1"),
        Column("reason", TEXT, "What is wrong with it"),
        Column("text", TEXT, "Its first 200 characters"),
    ),
)

REFERENCE_TABLES = (
    SMART_STEPS,
    LOCATION_CODES,
    LOCATION_POINTS,
    TRACK_MODEL,
    SIGNAL_ASSETS,
    LISTED_BERTHS,
    LISTED_STEPS,
    OVERRIDES,
    PLANNING_RULES,
    WAYMARKS,
    OSM_WAYS,
    LINE_PROFILE,
)

USER_LISTS = (OVERRIDES, PLANNING_RULES, LINE_PROFILE)  # emptying or removing such a file withdraws its rows

TABLES = (TD_MESSAGES, TRUST_MESSAGES, *REFERENCE_TABLES, SOURCE_FILES, REJECTED_RECORDS)
