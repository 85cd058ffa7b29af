"""The plain ways of doing a job, which the pipeline's times are set beside."""

import gzip
import json
import time
from contextlib import suppress
from pathlib import Path

from metering import Meter

DIJKSTRA_SAMPLE = 2000
# Where each field of a record ends, as the CIF specification gives them.
CIF_FIELD_ENDS = {
    "TI": (2, 9, 11, 17, 18, 44, 49, 53, 56, 72),
    "AA": (2, 3, 9, 15, 21, 27, 34, 36, 37, 44, 45, 46, 47, 48, 79, 80),
    "BS": (2, 3, 9, 15, 21, 28, 29, 30, 32, 36, 40, 41, 49, 50, 53, 57, 60, 66, 79, 80),
    "BX": (2, 6, 11, 13, 14),
    "LO": (2, 9, 10, 15, 19, 22, 25, 27, 29, 41, 43),
    "LI": (2, 9, 10, 15, 20, 25, 29, 33, 36, 39, 42, 54, 56, 58, 60),
    "LT": (2, 9, 10, 15, 19, 22, 25, 37),
}


def read_json_lines(meter: Meter, files: list[Path]) -> None:
    """Unzip and parse, keeping nothing."""
    for file in files:
        with gzip.open(file, "rb") as lines:
            for line in lines:
                json.loads(line)


def read_cif(meter: Meter, files: list[Path]) -> None:
    """Unzip and slice each line into its fields, keeping nothing."""
    fields = {kind: list(map(slice, ends, ends[1:])) for kind, ends in CIF_FIELD_ENDS.items()}
    for file in files:
        with gzip.open(file, "rt", encoding="ascii") as lines:
            for line in lines:
                [line[field].strip() for field in fields.get(line[:2], ())]


def dijkstra_per_step(lake: Path, day: str) -> tuple[int, float]:
    """The steps sampled, and the mean seconds that networkx takes to route one with its graph loaded."""
    import duckdb
    import networkx as nx

    db = duckdb.connect()
    for name, folder in (("links", "track_links"), ("berths", "berths")):
        db.read_parquet(f"{lake}/{folder}/*.parquet").create_view(name)
    db.read_parquet(f"{lake}/train_steps/service_date={day}/*.parquet").create_view("steps")
    graph = nx.Graph()
    graph.add_weighted_edges_from(db.sql("SELECT start_node, end_node, length_m FROM links").fetchall())
    sample = db.sql(f"""
        WITH placed AS (SELECT * FROM berths INNER JOIN links USING (link_id))
        SELECT a.start_node, b.end_node
        FROM steps AS s
        INNER JOIN placed AS a ON s.area_id = a.area_id AND s.from_berth = a.berth
        INNER JOIN placed AS b ON s.area_id = b.area_id AND s.to_berth = b.berth
        WHERE s.train_id IS NOT NULL
        ORDER BY hash(s.train_id, s.seq) LIMIT {DIJKSTRA_SAMPLE}""").fetchall()
    started = time.perf_counter()
    for source, target in sample:
        with suppress(nx.NetworkXNoPath):
            nx.dijkstra_path(graph, source, target)
    return len(sample), (time.perf_counter() - started) / len(sample)
