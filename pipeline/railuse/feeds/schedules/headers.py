"""The first record of an extract, which says what it is and where it stands in its chain."""

from dataclasses import dataclass
from datetime import UTC, date, datetime, timedelta

import orjson

from railuse.clock import UK
from railuse.errors import RailuseError


@dataclass(frozen=True)
class Header:
    format: str
    full: bool
    cut_time: datetime
    reference: str | None
    previous_reference: str | None

    @property
    def first_day(self) -> date:
        """Extracts are cut between early evening and the small hours, for the day that comes next."""
        return (self.cut_time.astimezone(UK) + timedelta(hours=12)).date()


def cif_header(line: bytes) -> Header:
    record = line.decode("latin-1").rstrip().ljust(80)
    if record[:2] != "HD":
        raise RailuseError("the first record is not an HD header.")
    if record[46] not in "FU":
        raise RailuseError(f"column 47 of the header is {record[46]!r}, not F (full) or U (update).")
    try:
        cut = datetime.strptime(record[22:32].replace("    ", "0000"), "%d%m%y%H%M").replace(tzinfo=UK)
    except ValueError:
        raise RailuseError(f"the header's date and time {record[22:32]!r} are not DDMMYYHHMM.") from None
    references = record[32:39].strip() or None, record[39:46].strip() or None
    return Header("cif", record[46] == "F", cut.astimezone(UTC), *references)


def json_header(line: bytes) -> Header:
    try:
        record = orjson.loads(line)["JsonTimetableV1"]
        cut = datetime.fromtimestamp(int(record["timestamp"]), UTC)
        full = {"full": True, "update": False}[record["Metadata"]["type"].lower()]
        sequence = int(record["Metadata"]["sequence"])
    except (ValueError, LookupError, TypeError, AttributeError, OverflowError, OSError):
        raise RailuseError(
            "line 1 is not a JsonTimetableV1 header with a timestamp in seconds, a type "
            "(full or update) and a sequence number."
        ) from None
    return Header("json", full, cut, str(sequence), None if full else str(sequence - 1))
