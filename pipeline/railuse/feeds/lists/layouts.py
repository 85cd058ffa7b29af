"""The kinds of list that are read, and the headings that each of their fields goes by."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Layout:
    """Headings are compared as lower-case letters and digits. A field's own name is always one of them."""

    name: str  # in the config file
    kind: str  # in messages
    fields: dict[str, str]  # other headings for each field; those after a bar count only if none before it do
    marks: str  # fields that say it is this kind of list: all the words, each by any of its alternatives
    needs: str = ""  # fields without which such a list is refused
    never: str = ""  # a field that says it is some other kind
    spare_columns: int | None = None  # for a list so plain that any further column makes it something else


AREA = {"area_id": "area td tdarea tdareaid tdid describer traindescriber"}
STEP = AREA | {"from_berth": "from berthfrom", "to_berth": "to berthto"}
LINE = {"elr": "elrcode engineerslinereference engineerslineref", "track_id": "trid trackidentifier | track"}
POINT = {
    "easting": "eastings eastingm osgbeasting oseasting bngeasting | x east xcoord xcoordinate",
    "northing": "northings northingm osgbnorthing osnorthing bngnorthing | y north ycoord ycoordinate",
    "longitude": "lon long lng stoplon",
    "latitude": "lat stoplat",
}
MILEAGE = {
    "mileage": "milage milesyards mileagemilesyards milesandyards mileagemy mileagemyds milesyds "
    "mileagemilesyds waymarkvalue waymarkva "
    "| startmileage assetstartmileage mileagefrom mileagestart frommileage lmfrom",
    "miles_chains": "milesandchains mileagemileschains mileagemch mch",
    "decimal_miles": "milesdecimal mileagedecimal decimalmileage mileagedecimalmiles",
    "miles": "mile mileagemiles | startmiles milesfrom",
    "yards": "yard yds yardage mileageyards totalyards | startyards yardsfrom",
    "chains": "chain ch chs mileagechains | startchains",
}
CODES = {
    "tiploc": "tiploccode tiplocid timingpoint",
    "stanox": "stanoxcode",
    "crs": "3alpha crscode threealpha",
    "name": "nlcdesc locationname stationname stopname | description tpsdescription location",
}
ANY_MILEAGE = "mileage|miles_chains|decimal_miles|miles|yards"
ANY_POINT = "easting|longitude northing|latitude"
TRUST_TIMES = [
    "msg_queue_timestamp",
    "actual_timestamp",
    "planned_timestamp",
    "dep_timestamp",
    "origin_dep_timestamp",
    "creation_timestamp",
    "canx_timestamp",
    "reinstatement_timestamp",
    "coo_timestamp",
    "event_timestamp",
]
TRUST_TEXTS = [
    "msg_type",
    "train_id",
    "current_train_id",
    "revised_train_id",
    "toc_id",
    "train_uid",
    "schedule_start_date",
    "schedule_end_date",
    "schedule_type",
    "schedule_source",
    "schedule_wtt_id",
    "sched_origin_stanox",
    "tp_origin_stanox",
    "loc_stanox",
    "original_loc_stanox",
    "orig_loc_stanox",
    "event_type",
    "event_source",
    "platform",
    "correction_ind",
    "offroute_ind",
    "train_terminated",
    "canx_type",
    "canx_reason_code",
    "reason_code",
]

TD_LOG = Layout(
    "td",
    "TD",
    STEP
    | {
        "time": "timeutc timems | ts timestamp datetime eventtime timestamputc utc epoch epochms",
        "date": "",
        "msg_type": "messagetype | type event eventtype msg",
        "headcode": "descr desc description | traindescription trainid train",
    },
    marks="area_id from_berth|to_berth headcode",
    needs="time",
)
TRUST_LOG = Layout(
    "trust",
    "TRUST",
    {name: f"header{name} body{name}".replace("_", "") for name in TRUST_TIMES + TRUST_TEXTS}
    | {"train_id": "bodytrainid trustid", "loc_stanox": "bodylocstanox | stanox"},
    marks="train_id " + "|".join(TRUST_TIMES),
)
SMART = Layout(
    "smart",
    "SMART",
    STEP
    | {
        "step_type": "| type",
        "event": "eventtype",
        "offset_s": "berthoffset offset offsetseconds",
        "stanox": "stanoxcode",
        "platform": "",
        "from_line": "",
        "to_line": "",
    },
    marks="from_berth|to_berth stanox|step_type",
    needs="area_id stanox",
)
OVERRIDES = Layout(
    "overrides",
    "overrides",
    {"kind": "", "code": "", "signal_id": "signal", "link_id": "link"} | AREA | LINE | MILEAGE | POINT,
    marks="code kind|area_id kind|signal_id kind|link_id",  # one with no kind must not pass for signals
    needs=f"signal_id|link_id|easting|longitude|{ANY_MILEAGE}",
)
PLANNING_RULES = Layout(
    "planning_rules",
    "planning rules",
    {
        "from_tiploc": "tiplocfrom | from",
        "to_tiploc": "tiplocto | to",
        "movement": "",
        "minimum_s": "minimumseconds",
        "minimum_min": "minimumminutes minimummins",
        "headway_s": "headwayseconds minimumheadways minimumheadwayseconds",
        "headway_min": "headwayminutes headwaymins minimumheadwaymin minimumheadwayminutes",
        "no_unit": "| minimum headway minimumheadway",
    },
    marks="from_tiploc to_tiploc minimum_s|minimum_min|headway_s|headway_min|no_unit",
    needs="minimum_s|minimum_min|headway_s|headway_min",
)
LINE_PROFILE = Layout(
    "line_profile",
    "line speeds and gradients",
    {
        "start": "startmileage frommileage mileagefrom mileagestart lmfrom | from",
        "end": "endmileage tomileage mileageto mileageend lmto | to",
        "start_yards": "fromyards",
        "end_yards": "toyards",
        "speed_mph": "mph linespeedmph speedlimitmph limitmph maxspeedmph",
        "speed_kmh": "kmh speedkph linespeedkmh speedlimitkmh limitkmh maxspeedkmh",
        "speed": "linespeed speedlimit",
        "gradient_permille": "permille gradientpermil",
        "gradient_percent": "gradientpct",
        "gradient_1_in": "gradientonein onein",
        "gradient": "",
    }
    | LINE,
    marks="elr speed_mph|speed_kmh|speed|gradient_permille|gradient_percent|gradient_1_in|gradient",
    needs="start|start_yards end|end_yards",
)
SIGNALS = Layout(
    "signals",
    "signals",
    {
        "description": "assetdesc1 assetdescription1 assetdesc assetdescription signaldescription desc "
        "| signal signalname signalid signalnumber signalno assetname",
        "name": "colloquialname1 colloquialname",
        "asset_type": "assetdesc2 assetdescription2 signaltype | type",
    }
    | LINE
    | MILEAGE
    | POINT,
    marks="description|track_id elr|track_id description|elr",  # any two of the three
    needs=f"description|name elr|easting|longitude {ANY_MILEAGE}|easting|longitude",
)
SIGNAL_POINTS = Layout("signals", "signals", SIGNALS.fields, marks=f"description {ANY_POINT}")
WAYMARKS = Layout(
    "waymarks",
    "waymarks",
    {"unit": "msystem"} | LINE | MILEAGE | POINT | {"mileage": MILEAGE["mileage"] + " value"},
    marks=f"elr {ANY_MILEAGE} {ANY_POINT}",
    never="track_id",
)
LOCATIONS = Layout(
    "locations",
    "locations",
    CODES | POINT | {"track_id": "trid"},
    marks="tiploc|stanox " + "|".join(POINT),
    needs=ANY_POINT,
    never="track_id",
)
CORPUS = Layout("corpus", "CORPUS", CODES | {"nlc": "nalco"}, marks="tiploc stanox nlc")
STEPS = Layout("steps", "step list", STEP, marks="area_id from_berth to_berth", spare_columns=1)
BERTHS = Layout("berths", "berth list", AREA | {"berth": "berthid"}, marks="area_id berth", spare_columns=1)
TRACK = Layout(
    "track",
    "track model",
    {
        "link_id": "assetid | llinkid",
        "start": "lmfrom startmileage mileagefrom",
        "end": "lmto endmileage mileageto",
        "unit": "lsystem",
    }
    | LINE,
    marks="link_id|elr|track_id",
    needs="link_id",
)

LOGS = (TD_LOG, TRUST_LOG)
REFERENCE_LISTS = (
    SMART,
    OVERRIDES,
    PLANNING_RULES,
    LINE_PROFILE,
    LOCATIONS,
    SIGNALS,
    SIGNAL_POINTS,
    WAYMARKS,
    CORPUS,
    STEPS,
    BERTHS,
)
LISTS = (*LOGS, *REFERENCE_LISTS)  # the first that fits is taken
