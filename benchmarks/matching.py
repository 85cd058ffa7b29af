"""Measure matching on the sample data: simulated running with known answers, and the real recordings.

usage: python benchmarks/matching.py DATA [southern | weymouth | paired | stale]...
"""

import shutil
import sys
import tempfile
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from datetime import date
from pathlib import Path

import duckdb

from railuse.engine.runner import Run, ensure
from railuse.feeds.ingest import ingest
from railuse.lake.database import Connection, connect_lake
from railuse.lake.store import open_lake
from railuse.settings import load_settings
from railuse.stages.catalogue import STAGES, TABLES
from railuse.stages.trains.stages import TRAINS

STEP_SCORES = """
    WITH got AS (
        SELECT train_uid, area_id, from_berth, to_berth, time FROM train_steps WHERE train_uid NOTNULL
    ),
    wanted AS (
        SELECT DISTINCT trim(train_uid), area_id, from_berth, to_berth, time::TIMESTAMPTZ
        FROM read_parquet($truth) WHERE service_date = $day
    )
    SELECT
        count(*) / (SELECT count(*) FROM got) AS precision,
        count(*) / (SELECT count(*) FROM wanted) AS recall
    FROM (FROM got INTERSECT FROM wanted)
"""

# A delay is a change in lateness, and an early train is not late.
SECTION_DELAYS = """
    WITH lateness AS (
        SELECT
            service_date, train_uid, tiploc, stops,
            epoch(actual_arrival - least(actual_arrival, planned_arrival)) AS arrival_s,
            epoch(actual_departure - least(actual_departure, planned_departure)) AS departure_s,
            lead(tiploc) OVER journey AS next_tiploc,
            lead(arrival_s) OVER journey AS next_arrival_s
        FROM train_calls
        WINDOW journey AS (PARTITION BY train_id ORDER BY seq)
    ),
    sections AS (
        SELECT service_date, train_uid, tiploc, next_tiploc, next_arrival_s - departure_s AS delay_s
        FROM lateness
        UNION ALL
        SELECT service_date, train_uid, tiploc, tiploc, departure_s - arrival_s FROM lateness WHERE stops
    ),
    got AS (FROM sections WHERE delay_s NOTNULL),
    wanted AS (SELECT service_date, train_uid, from_tiploc, to_tiploc, delay_s FROM read_parquet($truth))
    SELECT
        (SELECT count(*) FROM wanted) AS sections,
        (SELECT count(*) FROM (FROM wanted EXCEPT ALL FROM got)) AS missed,
        (SELECT count(*) FROM (FROM got EXCEPT ALL FROM wanted)) AS extra
"""

# Worked out from the parsed feeds, apart from the pipeline's own tie.
TIED_REPORTS = """
    WITH tieable AS (
        SELECT DISTINCT m.trust_id, m.stanox, m.time, lower(m.event_type) AS event
        FROM trust_messages AS m
        JOIN td_messages AS s ON s.msg_type = 'CA' AND s.headcode = substr(m.trust_id, 3, 4)
        JOIN smart_steps AS x ON x.area_id = s.area_id AND x.stanox = m.stanox
        WHERE m.msg_type = '0003' AND m.automatic AND x.step_type IN ('B', 'F', 'T')
            AND (x.step_type = 'T' OR x.from_berth = s.from_berth)
            AND (x.step_type = 'F' OR x.to_berth = s.to_berth)
    ),
    tied AS (
        SELECT t.trust_id, r.stanox, r.time, r.event
        FROM train_reports AS r JOIN trains AS t USING (train_id) WHERE r.step_seq NOTNULL
    )
    SELECT
        (SELECT count(*) FROM tieable) AS movements_with_a_step,
        count(*) AS tied,
        count(*) / (SELECT count(*) FROM tieable) AS share
    FROM (FROM tieable INTERSECT FROM tied)
"""

# With no positions, a jump is a run leaving a berth that is not its last one, nor one step on from it.
RUN_JUMPS = """
    WITH chained AS (
        SELECT *, lag(to_berth, 1, from_berth) OVER (PARTITION BY run ORDER BY time, turn) AS was_in
        FROM step_matches WHERE headcode = '1H15'
    )
    SELECT
        count(*) AS steps,
        count(DISTINCT run) AS runs,
        count(*) FILTER (
            was_in <> from_berth
            AND (was_in, from_berth) NOT IN (SELECT (s.from_berth, s.to_berth) FROM step_matches s)
        ) AS jumps
    FROM chained
"""


@contextmanager
def built(files: Iterable[Path], days: Iterable[date]) -> Iterator[Connection]:
    """A scratch lake made from just these files, with the trains of these days."""
    with tempfile.TemporaryDirectory() as scratch:
        inbox = Path(scratch, "inbox")
        inbox.mkdir()
        for file in files:
            shutil.copy2(file, inbox)
        settings = load_settings(inbox=[inbox], lake=Path(scratch, "lake"))
        run = Run(open_lake(settings.lake, create=True), settings, STAGES)
        ingest(run.lake, settings)
        for day in days:
            ensure(run, TRAINS, day)
        with connect_lake(run.lake, TABLES) as db:
            yield db


def show(label: str, db: Connection, select: str, **parameters: object) -> None:
    (row,) = db.sql(select, params=parameters).to_arrow_table().to_pylist()
    print(f"{label}:", ", ".join(f"{name} {round(value, 4)}" for name, value in row.items()), flush=True)


def codes(folder: Path) -> list[Path]:
    return [folder / "CORPUSExtract.json.gz", folder / "locations.csv"]


def southern(data: Path) -> None:
    inbox, day = data / "southern/inbox", date(2018, 8, 13)
    always = [*codes(inbox / "reference"), *inbox.glob("timetable/*"), *inbox.glob("vstp/*")]
    td, trust = (list(inbox.glob(f"{feed}/*-08-1[2-4].*")) for feed in ("td", "trust"))
    smart = [inbox / "reference/SMARTExtract.json.gz"]
    cases = {"every feed": trust + smart, "no TRUST": smart, "no SMART": trust, "neither": []}
    for label, files in cases.items():
        with built(always + td + files, [day]) as db:
            truth = str(data / "southern/truth/steps.parquet")
            show(f"Southern {day} (simulated), {label}", db, STEP_SCORES, truth=truth, day=day)


def weymouth(data: Path) -> None:
    truth = str(data / "weymouth/truth/section_delays.parquet")
    days = [day for (day,) in duckdb.read_parquet(truth).select("service_date").distinct().fetchall()]
    with built([*codes(data / "reference"), *data.glob("weymouth/inbox/*/*")], days) as db:
        show("Weymouth (real)", db, SECTION_DELAYS, truth=truth)


def paired(data: Path) -> None:
    reference = [*codes(data / "reference"), data / "reference/SMARTExtract.json.gz"]
    with built([*reference, *data.glob("feeds/*-2026-03-17.*")], [date(2026, 3, 17)]) as db:
        show("TD and TRUST of 2026-03-17 (real)", db, TIED_REPORTS)


def stale(data: Path) -> None:
    with built([data / "feeds/td-area-LA-2026-11-19.jsonl"], [date(2026, 11, 19)]) as db:
        show("1H15 in area LA on 2026-11-19 (real)", db, RUN_JUMPS)


CASES: dict[str, Callable[[Path], None]] = {
    case.__name__: case for case in (southern, weymouth, paired, stale)
}

if __name__ == "__main__":
    if len(sys.argv) < 2 or not set(sys.argv[2:]) <= set(CASES):
        sys.exit(__doc__)
    for name in sys.argv[2:] or CASES:
        CASES[name](Path(sys.argv[1]))
