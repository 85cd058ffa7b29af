"""The user's planning rules: minimum running, dwell and headway times, as CSV."""

import csv
import io
from pathlib import Path

import pyarrow as pa

from railuse.errors import RailuseError

MOVEMENTS = ("dwell", "start_to_stop", "start_to_pass", "pass_to_stop", "pass_to_pass")
PLACES = ("from_tiploc", "to_tiploc")
TIMES = ("minimum_s", "minimum_headway_s")
SCHEMA = pa.schema([(name, pa.string()) for name in (*PLACES, "movement")] + [(n, pa.int32()) for n in TIMES])
NO_RULES = SCHEMA.empty_table()
LONGEST_S = 86_400


def seconds(name: str, text: str) -> int | None:
    if not text:
        return None
    if not text.isdecimal() or int(text) > LONGEST_S:
        raise ValueError(f"{name} is {text!r}, not a whole number of seconds up to {LONGEST_S:,}")
    return int(text)


def parse_rule(cells: dict[str, str]) -> dict[str, str | int | None]:
    if not all(cells.get(name) for name in PLACES):
        raise ValueError("it needs both TIPLOCs; a dwell has the same one twice")
    movement = cells.get("movement", "").lower() or None
    if movement and movement not in MOVEMENTS:
        raise ValueError(f"movement is {movement!r}, not blank or one of {', '.join(MOVEMENTS)}")
    places = {name: cells[name].upper() for name in PLACES}
    return {**places, "movement": movement, **{name: seconds(name, cells.get(name, "")) for name in TIMES}}


def read_rules(file: Path) -> pa.Table:
    """A rule with no movement covers every movement that has no rule of its own."""
    try:
        lines = csv.reader(io.StringIO(file.read_text(encoding="utf-8-sig")))
    except UnicodeDecodeError as error:
        raise RailuseError(f"{file}: byte {error.start} is not UTF-8. Save it as UTF-8 CSV.") from None
    rules: dict[tuple, dict] = {}
    try:
        headings = [heading.strip().lower() for heading in next(lines, [])]
        if not set(PLACES) <= set(headings) or not set(TIMES) & set(headings):
            raise ValueError(f"the headings must include {', '.join(PLACES)} and {' or '.join(TIMES)}")
        for line in filter(any, lines):
            if any(line[len(headings) :]):
                raise ValueError("it has more values than there are headings")
            rule = parse_rule(dict(zip(headings, map(str.strip, line), strict=False)))
            key = (rule["from_tiploc"], rule["to_tiploc"], rule["movement"])
            if rules.setdefault(key, rule) != rule:
                raise ValueError("an earlier line gives this section and movement other times")
    except (ValueError, csv.Error) as error:
        raise RailuseError(f"{file}: line {max(lines.line_num, 1)}: {error}.") from None
    return pa.Table.from_pylist(list(rules.values()), SCHEMA)
