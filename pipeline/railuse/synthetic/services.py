"""The demo railway's trains, with the times at which they would like to leave."""

from dataclasses import dataclass, replace

from railuse.synthetic.layout import PLACES
from railuse.synthetic.routes import Pattern, Stock

DAILY, NOT_SUNDAY, WEEKDAYS = "1111111", "1111110", "1111100"
EXPRESS = Stock("WX", "61", "P", "XX", "EMU", 100, 0.5)
LOCAL = Stock("AL", "62", "P", "OO", "DMU", 75, 0.7)
EMPTY = replace(LOCAL, category="EE")
FREIGHT = Stock("ZZ", "00", "F", "B4", "D", 60, 0.2)

SLOW_LINES = ("DS", "US")
STATIONS = tuple(tiploc for tiploc, place in PLACES.items() if place.crs)
BRANCH_STOPS = ("OXLODE", "KSTRLRD", "LARKMED", "ELMSWTH")
FAST = Pattern(EXPRESS, ("ALDRMTH", "A2"), ("WSTHAVN", "W1"), ("KSTRLRD",))
SEMI_FAST = Pattern(EXPRESS, ("ALDRMTH", "A3"), ("WSTHAVN", "W1"), ("OXLODE", "KSTRLRD"))
STOPPING = Pattern(LOCAL, ("ALDRMTH", "A1"), ("WSTHAVN", "W2"), STATIONS, SLOW_LINES)
BRANCH = Pattern(LOCAL, ("ALDRMTH", "A4"), ("PRTHLWN", "B2"), BRANCH_STOPS)
STONE = Pattern(FREIGHT, ("ALDRDKS", "DK"), ("YRWFQRY", "QY"), prefer=SLOW_LINES)

# The UIDs of the trains that have something unusual about them.
SPECIAL = {
    "join_main": "J10001",
    "join_portion": "J10002",
    "divide_main": "J10003",
    "divide_portion": "J10004",
    "midnight": "J10005",
    "duplicate_a": "S10016",
    "duplicate_b": "B10016",
    "cancelled": "S10028",
    "cancelled_return": "S10029",
    "stopped": "E10022",
    "no_activation": "S10040",
    "change_of_identity": "F10002",
    "stp_cancelled": "F10004",
    "overlay": "F10006",
    "deleted": "F10008",
    "vstp": " 50001",
    "unplanned": "H90001",
}


@dataclass(frozen=True)
class Train:
    uid: str
    headcode: str
    pattern: Pattern
    wanted_s: int
    days: str = DAILY
    source: str = "permanent"  # or one day's "overlay", "vstp" or "unplanned"
    performance_s: int = 0  # allowance on the approach to Kestrel Road
    engineering_s: int = 60  # allowance on the approach to the destination
    formed_by: str | None = None  # UIDs
    divides_from: str | None = None
    joins: str | None = None


def at(hour: int, minute: float) -> int:
    return round(3600 * hour + 60 * minute)


def shuttle(letter: str, code: str, patterns: list[Pattern], out: int, back: int, units: int) -> list[Train]:
    """Half-hourly round trips from `out` minutes past six, each starting home `back` minutes later."""
    trains = []
    for trip in range(33):
        pattern, leaves_s, uid = patterns[trip % len(patterns)], at(6, out + 30 * trip), 10_000 + 2 * trip
        days = DAILY if trip >= 4 and trip % 2 == 0 else NOT_SUNDAY
        peak = trip in (3, 4, 5, 22, 23, 24)
        outward = Train(
            f"{letter}{uid}",
            f"{code}{2 * trip + 11}",
            pattern,
            leaves_s,
            days,
            performance_s=60 if peak else 30 * (trip % 2),
            engineering_s=30 * (trip % 3),
            formed_by=f"{letter}{uid - 2 * units + 1}" if trip >= units else None,
        )
        home = replace(
            outward,
            uid=f"{letter}{uid + 1}",
            headcode=f"{code}{2 * trip + 10}",
            pattern=patterns[(trip + units) % len(patterns)].back(),  # to the platform of its next working
            wanted_s=leaves_s + 60 * back,
            formed_by=outward.uid,
        )
        trains += [outward, home]
    return trains


def freight() -> list[Train]:
    trains = []
    for trip, hour in enumerate((5, 9, 12, 14, 20)):
        uid, number = 10_000 + 2 * trip, 40 + 2 * trip
        trains += [
            Train(f"F{uid}", f"6Q{number + 1}", STONE, at(hour, 17), WEEKDAYS, engineering_s=120),
            Train(f"F{uid + 1}", f"6Q{number}", STONE.back(), at(hour + 1, 45), WEEKDAYS, engineering_s=120),
        ]
    return trains


def portions() -> list[Train]:
    """The first train up is joined at Kestrel Road by a portion off the branch, and the last down divides."""
    joining = replace(FAST.back(), prefer=("KL",))
    off_branch = Pattern(EXPRESS, BRANCH.destination, ("KSTRLRD", "KL"), BRANCH_STOPS)
    onto_branch = Pattern(EXPRESS, ("KSTRLRD", "DM"), BRANCH.destination, BRANCH_STOPS)
    join, divide = SPECIAL["join_main"], SPECIAL["divide_main"]
    return [
        Train(join, "1J02", joining, at(5, 20), NOT_SUNDAY),
        Train(SPECIAL["join_portion"], "2J04", off_branch, at(5, 8), NOT_SUNDAY, joins=join),
        Train(divide, "1J91", FAST, at(23, 5), NOT_SUNDAY),
        Train(SPECIAL["divide_portion"], "2J93", onto_branch, at(23, 21), NOT_SUNDAY, divides_from=divide),
    ]


def all_trains() -> list[Train]:
    empty = Pattern(EMPTY, ("ALDRMTH", "A3"), ("WSTHAVN", "W1"), prefer=SLOW_LINES)
    trains = [
        *shuttle("E", "1W", [FAST, SEMI_FAST], out=0, back=30, units=3),
        *shuttle("S", "2S", [STOPPING], out=5, back=59, units=4),
        *shuttle("B", "2P", [BRANCH], out=3, back=44, units=3),
        *freight(),
        *portions(),
        Train(SPECIAL["midnight"], "2S99", STOPPING, at(23, 45)),
        Train(SPECIAL["overlay"], "6Q47", STONE, at(15, 17), source="overlay"),
        Train(SPECIAL["vstp"], "5Z51", empty, at(22, 42), source="vstp"),
        Train(SPECIAL["unplanned"], "672K", STONE, at(19, 17), source="unplanned"),
    ]
    shared = next(train.headcode for train in trains if train.uid == SPECIAL["duplicate_a"])
    return [replace(t, headcode=shared) if t.uid == SPECIAL["duplicate_b"] else t for t in trains]
