"""The first record of an extract, which says what it is and where it stands in its chain."""

from datetime import UTC, datetime

import orjson

from railuse.errors import RailuseError
from railuse.feeds.schedules.records import UK, Header


def cif_header(line: bytes, name: str) -> Header:
    record = line.decode("latin-1").rstrip().ljust(80)
    if record[:2] != "HD":
        raise RailuseError(f"{name}: the first record is not an HD header.")
    if record[46] not in "FU":
        raise RailuseError(f"{name}: column 47 of the header is {record[46]!r}, not F (full) or U (update).")
    try:
        cut = datetime.strptime(record[22:32].replace("    ", "0000"), "%d%m%y%H%M").replace(tzinfo=UK)
    except ValueError:
        raise RailuseError(
            f"{name}: the header's date and time {record[22:32]!r} are not DDMMYYHHMM."
        ) from None
    references = record[32:39].strip() or None, record[39:46].strip() or None
    return Header("cif", record[46] == "F", cut.astimezone(UTC), *references)


def json_header(line: bytes, name: str) -> Header:
    try:
        record = orjson.loads(line)["JsonTimetableV1"]
        cut = datetime.fromtimestamp(int(record["timestamp"]), UTC)
        full = {"full": True, "update": False}[record["Metadata"]["type"].lower()]
        sequence = int(record["Metadata"]["sequence"])
    except (ValueError, LookupError, TypeError, AttributeError, OverflowError, OSError):
        raise RailuseError(
            f"{name}: line 1 is not a JsonTimetableV1 header with a timestamp in seconds, a type "
            "(full or update) and a sequence number."
        ) from None
    return Header("json", full, cut, str(sequence), None if full else str(sequence - 1))
