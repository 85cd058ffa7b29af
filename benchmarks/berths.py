"""How well berths are placed across Britain, beside the published results of Gordon (2023).

    python benchmarks/berths.py DATA

DATA holds the inbox `reference/`, Gordon's positions in `baseline/`, and in `feeds/` the TD recordings that
serve as the test. The network is built twice: from the whole inbox, and with some signals hidden.
"""

import argparse
import gzip
import re
import resource
import subprocess
import sys
import tempfile
import time
import zlib
from pathlib import Path

import numpy as np
import orjson
import pyarrow as pa
from rich.console import Console
from rich.table import Table

from railuse.engine.graph import Graph
from railuse.engine.workspace import Workspace
from railuse.lake.database import Connection, connect, create_view
from railuse.lake.store import open_lake
from railuse.stages.network.graph import Spots
from railuse.stages.network.tables import TRACK_LINKS
from railuse.stages.signalling.graphs import RAILS
from railuse.stages.signalling.rails import load_rails
from railuse.stages.signalling.step_routes import longest_route
from railuse.stages.signalling.survey_days import NO_TD
from railuse.stages.signalling.tables import BERTHS, STEP_ROUTES

SAMPLES = ("td-2017-01-19.json.gz", "td-2026-03-17.json.gz")
WELWYN = ["0628", "0626", "0624", "0620", "0604", "0629"]
# The berths of 1P93 on 21 July 2023, from Tables 2.4 and 2.3 of the thesis. Neither covers 0746 to 0658.
RUN_OF_1P93 = {
    "PB": "0282 0278 0274 0270 0266 K798",
    "Y8": "0798 0778 0774 0770 0766 0762 0750 0746 "
    "0658 0652 0640 0636 0632 0628 0626 0624 0620 0604 0592 0586 0580",
}
POINTS = "SELECT *, bbox.xmin AS easting, bbox.ymin AS northing FROM read_parquet(?)"
APART = "sqrt((a.easting - b.easting) ** 2 + (a.northing - b.northing) ** 2)"


def build_network(inbox: Path, lake: Path) -> str:
    started = time.perf_counter()
    command = [sys.executable, "-m", "railuse", "network", "--inbox", str(inbox), "--lake", str(lake)]
    subprocess.run(command, check=True, capture_output=True)
    used = resource.getrusage(resource.RUSAGE_CHILDREN)
    cpu_s = used.ru_utime + used.ru_stime
    return f"{time.perf_counter() - started:.0f} s ({cpu_s:.0f} s of CPU), {used.ru_maxrss / 1e6:.1f} GB"


def hide_signals(reference: Path, inbox: Path) -> None:
    """Make an inbox that lacks every tenth signal and every eighth signal box."""

    def hidden(line: bytes) -> bool:
        name = re.search(rb"SIG:([A-Z]+)\d+", line)
        return name is not None and (zlib.crc32(name[0]) % 10 == 0 or zlib.crc32(name[1]) % 8 == 0)

    inbox.mkdir()
    for file in reference.iterdir():
        content = file.read_bytes()
        if file.name == "signals.csv":
            content = b"\n".join(line for line in content.splitlines() if not hidden(line))
        (inbox / file.name).write_bytes(content)


def load_data(db: Connection, data: Path) -> None:
    for name, file in {
        "listed": "reference/berths.csv",
        "gordon": "baseline/berth_positions.csv",
        "gordon_signals": "baseline/signal_positions.csv",
    }.items():
        db.execute(f"CREATE TABLE {name} AS FROM read_csv(?)", [str(data / file)])
    text = b"".join(gzip.decompress((data / "feeds" / name).read_bytes()) for name in SAMPLES)
    steps = [orjson.loads(body) for body in re.findall(rb'"CA_MSG":\s*(\{.*?\})', text)]
    db.register("recorded", pa.Table.from_pylist(steps))
    db.execute("""
        CREATE TABLE test_steps AS SELECT area_id, "from" AS from_berth, "to" AS to_berth FROM recorded
        WHERE (area_id, "from") IN (SELECT (area_id, berth) FROM listed)
            AND (area_id, "to") IN (SELECT (area_id, berth) FROM listed)""")


def berth_figures(db: Connection, berths: str) -> list[str]:
    placed = db.sql(f"SELECT count(easting) FROM {berths} SEMI JOIN listed USING (area_id, berth)").fetchall()
    near, far, piled = db.sql(f"""
        SELECT count(*) FILTER (gap < 10000) / count(*), avg((gap >= 10000)::INT), avg((gap < 50)::INT)
        FROM (
            SELECT {APART} AS gap FROM test_steps AS s
            LEFT JOIN {berths} AS a ON (s.area_id, s.from_berth) = (a.area_id, a.berth)
            LEFT JOIN {berths} AS b ON (s.area_id, s.to_berth) = (b.area_id, b.berth)
        )""").fetchall()[0]
    return [f"{placed[0][0]:,}", f"{near:.1%}", f"{far:.2%}", f"{piled:.1%}"]


def run_of_1p93(db: Connection) -> str:
    work = Workspace(db, RAILS | Graph((TRACK_LINKS, BERTHS), asks=("berths",)))
    rails = load_rails(work)
    names = [f"{area}:{berth}" for area, berths in RUN_OF_1P93.items() for berth in berths.split()]
    select = """
        SELECT link, offset_m, direction, northing, list_position($names, area_id || ':' || berth) AS seq
        FROM berths INNER JOIN links USING (link_id) WHERE seq > 0 ORDER BY seq"""
    run = work.arrays(select, names=names)
    if len(run["link"]) < len(names):
        return f"{len(names) - len(run['link'])} berths unplaced"
    spots, leg = Spots(run["link"], run["offset_m"], run["direction"]), np.arange(len(names) - 1)
    crow = np.linalg.norm(np.diff(rails.points(spots.link, spots.offset), axis=0), axis=1)
    ways = rails.ways(spots.take(leg), spots.take(leg + 1), longest_route(crow))
    leaving, arriving = (ends[ways.length > 0] for ends in ways.end_directions())
    breaks = (~ways.found).sum() + (arriving[:-1] != leaving[1:]).sum()
    northward = (np.diff(run["northing"]) > 0).sum()
    return f"{np.nansum(ways.length) / 1000:.1f} km, {breaks} breaks, {northward} steps northward"


def comparison(db: Connection, cost: str) -> Table:
    def value(select: str) -> float:
        return db.sql(select).fetchall()[0][0]

    table = Table("Measure", "railuse", "Gordon", "Target", title="Real data")
    close = value(f"""
        SELECT count(*) FILTER ({APART} < 50) / count(*)
        FROM gordon_signals AS a LEFT JOIN signals AS b ON a.row = b.asset_row""")
    table.add_row("His signals that we put within 50 m of him", f"{close:.1%}", "", "97%")
    named = value("SELECT count(signal_id) FROM berths SEMI JOIN listed USING (area_id, berth)")
    ours, his = berth_figures(db, "berths"), berth_figures(db, "gordon")
    table.add_row(
        f"Of {value('SELECT count(*) FROM listed'):,} berths: on a signal",
        f"{named:,}",
        his[0],
        "27,000",
    )
    measures = {
        "  placed in any way": "",
        f"Of {value('SELECT count(*) FROM test_steps'):,} recorded steps: placed, under 10 km": "93%",
        "  of those placed, 10 km or more": "under 0.5%",
        "  of those placed, under 50 m": "",
    }
    for (measure, target), own, other in zip(measures.items(), ours, his, strict=True):
        table.add_row(measure, own, other, target)
    routed = value("""
        SELECT avg((reason IS NULL)::INT) FROM step_routes WHERE reason IS NULL
            OR reason NOT IN ('pseudo-berth', 'unplaced berth', 'both berths are at one signal')""")
    table.add_row("Listed steps between places that have a route", f"{routed:.1%}")
    on_own = value(f"""
        SELECT count(*) FROM berths
        WHERE area_id = 'Y8' AND list_contains({WELWYN}, berth) AND signal_id = 'K' || berth[2:]""")
    table.add_row("Welwyn berths on their signals", str(on_own), "", str(len(WELWYN)))
    table.add_row("1P93, from PB 0282 to Y8 0580", run_of_1p93(db), "", "unbroken, southbound")
    table.add_row("National build", cost, "", "120 s, 3 GB")
    return table


def hold_out(db: Connection) -> Table:
    """Where the berths of hidden signals went. The reference is the full build, where it is sure."""
    table = Table("Method", "Berths", "Median m", "90% within m", "Same link", title="With signals hidden")
    rows = db.sql(f"""
        SELECT coalesce(b.method, 'unplaced'), count(*),
            median({APART})::INT, quantile_cont({APART}, 0.9)::INT,
            round(100 * avg((a.link_id = b.link_id)::INT))::INT || '%'
        FROM berths AS a INNER JOIN hidden_berths AS b USING (area_id, berth)
        WHERE a.method = 'signal' AND a.confidence >= 0.8
            AND a.signal_id NOT IN (SELECT signal_id FROM hidden_signals WHERE signal_id IS NOT NULL)
        GROUP BY ALL ORDER BY 2 DESC, 1""").fetchall()
    for row in rows:
        table.add_row(*("" if value is None else str(value) for value in row))
    return table


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("data", type=Path)
    data = parser.parse_args().data
    if not (data / "reference").is_dir():
        parser.error(f"{data} has no folder named reference")
    with tempfile.TemporaryDirectory() as folder, connect() as db:
        whole, hidden, inbox = (Path(folder, name) for name in ("whole", "hidden", "inbox"))
        cost = build_network(data / "reference", whole)
        hide_signals(data / "reference", inbox)
        build_network(inbox, hidden)
        for prefix, lake in (("", whole), ("hidden_", hidden)):
            for name in ("berths", "signals"):
                db.execute(f"CREATE TABLE {prefix}{name} AS {POINTS}", [str(lake / name / "*.parquet")])
        for table in (TRACK_LINKS, STEP_ROUTES):
            create_view(db, table, open_lake(whole).files(table, NO_TD))
        load_data(db, data)
        Console(width=120).print(comparison(db, cost), hold_out(db))


if __name__ == "__main__":
    main()
