"""Route each train's planned and actual path, a batch of trains at a time."""

from collections.abc import Iterator

import numpy as np
import pyarrow as pa

from railuse.network.atlas import load_atlas
from railuse.network.itinerary import Itinerary
from railuse.network.timing import timeline
from railuse.network.wayfinding import PathBook, route_journeys
from railuse.routing.actual import Columns, actual_points
from railuse.routing.records import Journeys, path_rows, point_rows, traversal_rows
from railuse.routing.shapes import CentreLines, centre_lines, path_shapes
from railuse.routing.tables import PATH_POINTS, TRAIN_PATHS, TRAVERSALS
from railuse.work import Work

BATCH_TRAINS = 5000
BATCH_PATHS = 2048
REPEAT_S = 120  # a second report of passing one signal within this time is another describer's copy
FOLLOWED_S = 120  # TD is following a train that it reported within this time


def prepare(work: Work) -> None:
    work.db.execute("CREATE VIEW booked_calls AS FROM train_calls")
    work.run("routing/runs")
    for kind in ("planned", "actual"):
        work.run(f"routing/{kind}_steps", into="steps")
        work.run("routing/signal_passes", into=f"{kind}_passes", repeat_s=REPEAT_S)
    for query in (
        "network/call_places",
        "prediction/likely_times",
        "routing/plan_points",
        "routing/seen_points",
    ):
        work.run(query, followed_s=FOLLOWED_S)


def batches(work: Work, book: PathBook) -> Iterator[tuple[str, Columns]]:
    for first in range(0, work.value("SELECT count(*) FROM runs"), BATCH_TRAINS):
        batch = f"WHERE journey BETWEEN {first} AND {first + BATCH_TRAINS - 1}"
        plan = work.arrays(f"FROM plan_points {batch} ORDER BY journey, leg, seq")
        seen = work.arrays(f"FROM seen_points {batch} ORDER BY journey, order_s, seq, place")
        actual = actual_points(book.atlas, plan, seen)
        yield (
            "actual",
            actual
            | {
                "timed": actual["call_reported"]
                | (actual["firm"] & actual["passed"] & ~np.isnan(actual["arrival"]))
            },
        )
        yield (
            "planned",
            {name: column[plan["planned"]] for name, column in (plan | {"timed": plan["firm"]}).items()},
        )


def route(book: PathBook, kind: str, columns: Columns, train_id: pa.Array) -> Journeys | None:
    has_time = np.isin(columns["journey"], columns["journey"][~np.isnan(columns["arrival"])])
    if not has_time.any():
        return None
    columns = {name: column[has_time] for name, column in columns.items()}
    trains, journey = np.unique(columns["journey"], return_inverse=True)
    points = Itinerary.of(columns | {"journey": journey})
    routed = route_journeys(book, points)
    clock = timeline(points, routed.point_m)
    return Journeys(kind, train_id.take(trains), points, columns["coupled"], columns["timed"], routed, clock)


def with_shapes(paths: pa.Table, book: PathBook, lines: CentreLines) -> pa.RecordBatchReader:
    """Geometry is bulky, so it is made as it is written. Trains on one path are together, to compress."""

    def shaped() -> Iterator[pa.RecordBatch]:
        for batch in paths.to_batches(BATCH_PATHS):
            numbers, which = np.unique(batch["path"], return_inverse=True)
            distinct = [book.paths[number] for number in numbers]
            parts = np.array([len(set(path.part.tolist())) for path in distinct])
            shapes = pa.array(path_shapes(lines, distinct), pa.binary())
            yield batch.append_column("parts", pa.array(parts[which])).append_column(
                "geometry", shapes.take(which)
            )

    schema = paths.schema.append(pa.field("parts", pa.int64())).append(pa.field("geometry", pa.binary()))
    return pa.RecordBatchReader.from_batches(schema, shaped())


def build(work: Work) -> None:
    book = PathBook(load_atlas(work))
    prepare(work)
    train_id, link_id, place_id = (
        work.arrow(select)[0].combine_chunks()
        for select in (
            "SELECT train_id FROM runs ORDER BY train",
            "SELECT link_id FROM links ORDER BY link",
            "SELECT place_id FROM places WHERE place_id IS NOT NULL ORDER BY place",
        )
    )
    work.append(TRAVERSALS, {})
    work.append(PATH_POINTS, {})
    summaries = []
    for kind, columns in batches(work, book):
        if run := route(book, kind, columns, train_id):
            work.append(TRAVERSALS, traversal_rows(run, link_id))
            work.append(PATH_POINTS, point_rows(run, place_id))
            summaries.append(path_rows(run, run.points.place < len(place_id)))
    if not sum(map(len, summaries)):
        work.append(TRAIN_PATHS, {})
        return

    work.load("summaries", pa.concat_tables(summaries))
    paths = work.arrow("""
        SELECT summaries.*, train_uid FROM summaries JOIN runs USING (train_id)
        ORDER BY path, train_id, kind""")
    lines = centre_lines(work.arrays("SELECT geometry FROM track_links ORDER BY link_id")["geometry"])
    work.load("train_paths", with_shapes(paths.combine_chunks(), book, lines), in_order=True)
    for kind, expected in (("planned", "planned"), ("actual", "ran")):
        routed = work.value(f"SELECT count(*) FROM summaries WHERE kind = '{kind}'")
        work.counts[f"{kind} paths routed"] = routed
        missing = (
            f"FROM runs ANTI JOIN (FROM summaries WHERE kind = '{kind}') USING (train_id) WHERE {expected}"
        )
        work.counts[f"{kind} paths set aside: no two places on the track"] = work.value(
            f"SELECT count(*) {missing}"
        )
