"""The demo railway. Distances are metres from the buffer stops at Aldermouth, and Down is away from there.

Docks --.                        loop   Kestrel Jn                .-- Quarry
Aldermouth ==== four tracks ==== Oxlode == Kestrel Road ==== double ==== Westhaven
                                                        `-- single -- Elmsworth (loop) -- Porthlowen
"""

from dataclasses import dataclass
from itertools import pairwise

DOWN, UP = 1, -1
ORIGIN = (452_000.0, 268_000.0)
TAPER_M = 120
AREAS = (("XA", "AM"), ("XK", "KR"))  # describer and signal prefix, before and after the boundary
AREA_BOUNDARY_M = 15_500


@dataclass(frozen=True)
class Line:
    """A centre line. One that has a `junction_m` meets the main line there."""

    bearings: dict[int, float]  # degrees at some distances, with even curves between
    speed_mph: int
    junction_m: int = 0


@dataclass(frozen=True)
class Track:
    elr: str
    track_id: str
    left_m: float  # of the centre line, looking Down
    start_m: int
    end_m: int
    starts_on: str | None = None
    ends_on: str | None = None

    @property
    def direction(self) -> int:
        return {"1": UP, "2": DOWN}.get(self.track_id[0], 0)


@dataclass(frozen=True)
class Place:
    name: str
    crs: str | None
    at_m: int
    platforms: dict[str, str | None]  # by track
    major: bool = False  # timed even by trains that pass


MAIN = "AWM"
LINES = {
    MAIN: Line(
        {0: 285, 3200: 285, 7000: 250, 12000: 275, 17000: 305, 19500: 280, 21000: 280, 25000: 240}
        | {30000: 262, 34000: 235, 36000: 235, 39000: 205, 40000: 205},
        speed_mph=90,
    ),
    "KPB": Line({20700: 280, 22500: 335, 26000: 350, 29000: 310, 33000: 285, 36800: 330}, 50, 20700),
    "ADK": Line({600: 345, 1300: 340, 2600: 285}, 25, 2600),
    "YFQ": Line({35600: 235, 36800: 165, 37600: 150}, 25, 35600),
}

# One crossover after another, each from the first track to the second in the Down direction.
LADDERS = {
    450: ("US", "UM", "DM", "DS"),
    850: ("DS", "DM", "UM", "US"),
    2700: ("DS", "DM", "UM", "US"),
    14200: ("DM", "UM", "DM"),
    20450: ("DM", "UM"),
    26500: ("DM", "UM", "DM"),
    35100: ("DM", "UM", "DM"),
    39300: ("DM", "UM", "DM"),
}


def crossovers(tracks: dict[str, Track]) -> dict[str, Track]:
    made = {}
    for first_m, ladder in LADDERS.items():
        for n, (one, other) in enumerate(pairwise(ladder)):
            start_m, middle = first_m + 120 * n, (tracks[one].left_m + tracks[other].left_m) / 2
            made[f"X{start_m}"] = Track(MAIN, "3700", middle, start_m, start_m + 90, one, other)
    return made


PLAIN_TRACKS = {
    "A1": Track(MAIN, "3601", 14.0, 0, 400, ends_on="DS"),
    "A2": Track(MAIN, "3602", 1.8, 0, 400, ends_on="DM"),
    "A3": Track(MAIN, "3603", -1.8, 0, 400, ends_on="UM"),
    "A4": Track(MAIN, "3604", -14.0, 0, 400, ends_on="US"),
    "DS": Track(MAIN, "2200", 6.5, 400, 13400, ends_on="DM"),
    "DM": Track(MAIN, "2100", 1.8, 400, 39600),
    "UM": Track(MAIN, "1100", -1.8, 400, 39600),
    "US": Track(MAIN, "1200", -6.5, 400, 13400, ends_on="UM"),
    "KL": Track(MAIN, "1500", -12.0, 19650, 20350, "UM", "UM"),
    "W1": Track(MAIN, "3601", 6.0, 39600, 40000, "DM"),
    "W2": Track(MAIN, "3602", -6.0, 39600, 40000, "UM"),
    "B1": Track("KPB", "3400", 0.0, 20700, 28600, "UM"),
    "ED": Track("KPB", "2500", 2.0, 28600, 29400, "B1", "B2"),
    "EU": Track("KPB", "1500", -2.0, 28600, 29400, "B1", "B2"),
    "B2": Track("KPB", "3400", 0.0, 29400, 36800),
    "DK": Track("ADK", "3300", 6.5, 600, 2600, ends_on="DS"),
    "QY": Track("YFQ", "3300", 1.8, 35600, 37600, "DM"),
}
TRACKS = PLAIN_TRACKS | crossovers(PLAIN_TRACKS)

SLOW: dict[str, str | None] = {"DS": "1", "US": "2"}
DOUBLE: dict[str, str | None] = {"DM": "1", "UM": "2"}
PLACES = {
    "ALDRMTH": Place("Aldermouth", "XAM", 120, {"A1": "1", "A2": "2", "A3": "3", "A4": "4"}, major=True),
    "ALDRDKS": Place("Aldermouth Docks", None, 750, {"DK": None}, major=True),
    "CNDRHIL": Place("Cinder Hill", "XCH", 3900, SLOW | {"DM": None, "UM": None}, major=True),
    "MARLPTL": Place("Marlpit Lane", "XML", 6800, SLOW),
    "FENNYX": Place("Fenny Cross", "XFC", 9600, SLOW),
    "OXLODE": Place("Oxlode Parkway", "XOP", 12400, {"DS": "1", "DM": "2", "UM": "3", "US": "4"}, major=True),
    "THRNBYG": Place("Thornby Green", "XTG", 16600, DOUBLE),
    "KSTRLRD": Place("Kestrel Road", "XKR", 20000, DOUBLE | {"KL": "3"}, major=True),
    "KSTRLJN": Place("Kestrel Junction", None, 20650, {"DM": None, "UM": None}, major=True),
    "BRCKWTR": Place("Brackwater", "XBW", 24400, DOUBLE),
    "SLTBYHT": Place("Saltby Heath", "XSH", 29000, DOUBLE, major=True),
    "YRWFILD": Place("Yarrowfield", "XYF", 33200, DOUBLE, major=True),
    "YRWFQRY": Place("Yarrowfield Quarry", None, 37450, {"QY": None}, major=True),
    "WSTHAVN": Place("Westhaven", "XWH", 39880, {"W1": "1", "W2": "2"}, major=True),
    "LARKMED": Place("Larkmead", "XLM", 25000, {"B1": None}),
    "ELMSWTH": Place("Elmsworth", "XEW", 29000, {"ED": "1", "EU": "2"}, major=True),
    "PRTHLWN": Place("Porthlowen", "XPL", 36680, {"B2": "1"}, major=True),
}
LINE_CODES = {"DS": "SL", "US": "SL", "DM": "FL", "UM": "FL"}
FOUR_TRACKS_END_M = 13400

# Track, distance and direction. One-way tracks also get a signal beyond each platform, and others between.
FIXED_SIGNALS = (
    *((track, 260, DOWN) for track in ("A1", "A2", "A3", "A4")),
    *((track, 1450, DOWN) for track in ("DS", "DM")),
    *((track, 1450, UP) for track in ("US", "UM")),
    *((track, 39740, UP) for track in ("W1", "W2")),
    ("DM", 39050, DOWN),
    ("UM", 38800, UP),
    ("B1", 21200, UP),
    ("B1", 21700, DOWN),
    ("B2", 36540, UP),
    ("DK", 900, DOWN),
    ("DK", 2300, DOWN),
    ("QY", 37300, UP),
    ("QY", 35900, UP),
)
