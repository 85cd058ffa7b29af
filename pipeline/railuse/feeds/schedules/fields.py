"""What the text of each timetable field means, whichever format it came in.

Millions of records hold only a few thousand distinct values of any field, so each reader here is plain
Python that is applied once to each distinct value.
"""

import re
from collections.abc import Callable, Mapping
from datetime import date
from functools import lru_cache
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

Reader = Callable[[str], Any]  # gives None for a blank or unreadable field

CLOCK = re.compile(r"([01][0-9]|2[0-3])([0-5][0-9])(H|[0-5][0-9])?")
ALLOWANCE = re.compile(r"([0-9]{0,3})(H?)")
DELETES = {"N": False, "R": False, "D": True, "CREATE": False, "UPDATE": False, "DELETE": True}
CENTURY_TURN = "60"  # two-digit years from here on are 19xx


def text(field: str) -> str | None:
    return field.strip() or None


def deletes(field: str) -> bool | None:
    return DELETES.get(field.strip().upper())


def stp(field: str) -> str | None:
    return field if field in ("C", "N", "O", "P") else None


def day(field: str) -> date | None:
    """`YYMMDD` in CIF; an ISO date, perhaps with a meaningless time, elsewhere."""
    if field == "999999":
        return date.max
    if len(field) == 6:
        field = ("19" if field >= CENTURY_TURN else "20") + field
    try:
        return date.fromisoformat(field[:10])
    except ValueError:
        return None


def day_mask(field: str) -> str | None:
    return field if re.fullmatch("[01]{7}", field) else None


def speed(field: str) -> int | None:
    return int(field) or None if re.fullmatch(" *[0-9]{1,3} *", field) else None


def stanox(field: str) -> str | None:
    return field.strip().zfill(5) if field.strip(" 0") else None


def working_time(field: str) -> int | None:
    """`HHMM` with an `H` for half a minute more, or VSTP's `HHMMSS`."""
    if not (clock := CLOCK.fullmatch(field.strip())):
        return None
    hours, minutes, seconds = clock.groups("0")
    return int(hours) * 3600 + int(minutes) * 60 + (30 if seconds == "H" else int(seconds))


def public_time(field: str) -> int | None:
    return working_time(field) or None  # 0000 means that none is advertised


def allowance(field: str) -> int | None:
    if not (parts := ALLOWANCE.fullmatch(field.strip())):
        return None
    return int(parts[1] or 0) * 60 + 30 * len(parts[2])


def activities(field: str) -> str | None:
    """Codes are packed in two-character slots, so `T RM` is two codes and so is `TBPR`."""
    codes = (field[start : start + 2].strip() for start in range(0, len(field), 2))
    return " ".join(filter(None, codes)) or None


READERS: dict[str, tuple[Reader, pa.DataType]] = {
    "deleted": (deletes, pa.bool_()),
    "stp": (stp, pa.string()),
    "start_date": (day, pa.date32()),
    "end_date": (day, pa.date32()),
    "days": (day_mask, pa.string()),
    "speed_mph": (speed, pa.int32()),
    "stanox": (stanox, pa.string()),
    "arrival_s": (working_time, pa.int32()),
    "departure_s": (working_time, pa.int32()),
    "pass_s": (working_time, pa.int32()),
    "public_arrival_s": (public_time, pa.int32()),
    "public_departure_s": (public_time, pa.int32()),
    "engineering_s": (allowance, pa.int32()),
    "pathing_s": (allowance, pa.int32()),
    "performance_s": (allowance, pa.int32()),
    "activities": (activities, pa.string()),
}


@lru_cache(maxsize=1 << 17)
def read_value(reader: Reader, raw: bytes) -> Any:
    return reader(raw.decode(errors="replace").replace("\0", " "))


def read_column(name: str, raw: pa.Array) -> pa.Array:
    reader, kind = READERS.get(name, (text, pa.string()))
    coded = pc.dictionary_encode(raw)
    distinct = coded.dictionary.cast(pa.binary()).to_pylist()
    return pa.array([read_value(reader, value) for value in distinct], kind).take(coded.indices)


def read_columns(raw: Mapping[str, pa.Array]) -> pa.Table:
    """Columns of text or bytes, as typed columns of the same names."""
    return pa.table({name: read_column(name, column) for name, column in raw.items()})
