"""Route each train's planned and actual path, a batch of trains at a time."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np
import pyarrow as pa

from railuse.arrays import Columns, rows_of
from railuse.engine.work import Work
from railuse.stages.network.atlas import Atlas, load_atlas
from railuse.stages.network.itinerary import Itinerary
from railuse.stages.network.locations import some_of
from railuse.stages.network.search import Path
from railuse.stages.network.timing import timeline
from railuse.stages.network.wayfinding import PathBook, route_journeys
from railuse.stages.routing.actual import actual_points
from railuse.stages.routing.points import plan_points, seen_points
from railuse.stages.routing.records import Journeys, path_rows, point_rows, traversal_rows
from railuse.stages.routing.shapes import centre_lines, path_shapes, shape_key
from railuse.stages.routing.tables import MISSED_LOCATIONS, PATH_POINTS, TRAIN_PATHS, TRAVERSALS

BATCH_TRAINS = 2500
BATCH_PATHS = 8192
SHAPES = 128  # drawn at once, since drawing takes several times the memory of the result
SOURCES = ("plan_calls", "planned_steps", "actual_steps", "off_route_reports", "links_kept_off")


@dataclass(frozen=True)
class Names:
    """What the numbers of trains, links and signals stand for."""

    train_id: pa.Array
    link_id: pa.Array
    place_id: pa.Array


@dataclass(frozen=True)
class Batch:
    """One kind of path for some trains. The summaries' `path` indexes `paths`."""

    traversals: pa.Table
    points: pa.Table
    summaries: pa.Table
    paths: list[Path]


def route(book: PathBook, names: Names, kind: str, columns: Columns, avoided: Columns) -> Iterator[Batch]:
    columns = rows_of(columns, np.isin(columns["journey"], columns["journey"][~np.isnan(columns["arrival"])]))
    if not len(columns["journey"]):
        return
    starts = np.diff(columns["journey"], prepend=-1) != 0
    points = Itinerary.of(columns | {"journey": np.cumsum(starts) - 1})
    trains = columns["journey"][starts]
    avoided = rows_of(avoided, np.isin(avoided["journey"], trains))
    routed = route_journeys(book, points, avoided | {"journey": np.searchsorted(trains, avoided["journey"])})
    train_id = names.train_id.take(trains)
    run = Journeys(
        kind, train_id, points, columns["coupled"], columns["timed"], routed, timeline(points, routed.point_m)
    )
    yield Batch(
        pa.table(traversal_rows(run, names.link_id, book.atlas.graph)),
        pa.table(point_rows(run, names.place_id)),
        path_rows(run, points.place < len(names.place_id)),
        book.paths,
    )


def route_batch(atlas: Atlas, names: Names, kinds_wanted: Columns, sources: list[Columns]) -> list[Batch]:
    """Each batch has a book of its own, so that no result depends on which thread got there first."""
    calls, predicted, made, off_route, avoided = sources
    plan, book = plan_points(calls, predicted), PathBook(atlas)
    plan |= rows_of(kinds_wanted, plan["journey"])
    actual = actual_points(atlas, plan, seen_points(made, off_route))
    actual["timed"] = actual["call_reported"] | (actual["firm"] & ~np.isnan(actual["arrival"]))
    planned = rows_of(plan | {"timed": plan["firm"], "resumes": np.zeros_like(plan["firm"])}, plan["planned"])
    return [*route(book, names, "actual", actual, avoided), *route(book, names, "planned", planned, avoided)]


def batches(work: Work) -> Iterator[list[Columns]]:
    for first in range(0, work.value("SELECT count(*) FROM trains_by_route"), BATCH_TRAINS):
        batch = {"first": first, "last": first + BATCH_TRAINS - 1}
        yield [
            work.arrays(f"FROM {name} WHERE journey BETWEEN $first AND $last", **batch) for name in SOURCES
        ]
    work.release(*SOURCES)


def write_paths(work: Work, paths: list[Path]) -> None:
    """Geometry is bulky, so trains on one path are written together, and it is made and stored once."""
    rows = work.arrow("FROM path_summaries")
    geometry = "SELECT geometry FROM track_links ORDER BY link_id"
    lines = work.shared(
        "centre lines", ["track_links"], lambda: centre_lines(work.arrays(geometry)["geometry"])
    )

    def shaped(first: int) -> pa.Table:
        batch = rows.slice(first, BATCH_PATHS)
        numbers, which = np.unique(batch["path"], return_inverse=True)
        distinct = [paths[number] for number in numbers]
        parts = np.array([1 + np.count_nonzero(np.diff(path.part)) for path in distinct])
        wkb = [path_shapes(lines, distinct[n : n + SHAPES]) for n in range(0, len(distinct), SHAPES)]
        shapes = pa.DictionaryArray.from_arrays(
            which.astype(np.int32), pa.array(np.concatenate(wkb), pa.binary())
        )
        return batch.append_column("parts", pa.array(parts[which])).append_column("geometry", shapes)

    for batch in work.map(shaped, range(0, len(rows), BATCH_PATHS)):
        work.append(TRAIN_PATHS, batch)


def build(work: Work) -> None:
    atlas = load_atlas(work)
    names = Names(
        work.column("SELECT train_id FROM trains_by_route ORDER BY train"),
        work.column("SELECT link_id FROM links ORDER BY link"),
        work.column("SELECT place_id FROM places WHERE place_id IS NOT NULL ORDER BY place"),
    )
    kinds_wanted = work.arrays("SELECT planned, ran FROM trains_by_route ORDER BY train")
    work.start(TRAVERSALS, PATH_POINTS, TRAIN_PATHS)
    summaries: list[pa.Table] = []
    distinct: dict[bytes, tuple[int, Path]] = {}
    for routed in work.map(partial(route_batch, atlas, names, kinds_wanted), batches(work)):
        for batch in routed:
            work.append(TRAVERSALS, batch.traversals)
            work.append(PATH_POINTS, batch.points)
            numbers = [distinct.setdefault(shape_key(path), (len(distinct), path))[0] for path in batch.paths]
            summaries.append(
                batch.summaries.set_column(0, "path", pa.array(numbers).take(batch.summaries["path"]))
            )
    if not sum(map(len, summaries)):
        work.start(MISSED_LOCATIONS)
        return
    work.bind(routed_paths=pa.concat_tables(summaries))
    write_paths(work, [path for _, path in distinct.values()])
    if short := work.column(
        "SELECT tiploc FROM missed_locations WHERE ending_trains > 0 ORDER BY ending_trains DESC, tiploc"
    ).to_pylist():
        work.notes.append(
            f"Paths found no way to their origin or terminus at {some_of(short)}. See missed_locations."
        )
    if unplaced := work.value("SELECT count(*) FROM path_summaries WHERE unplaced_points > 0"):
        work.counts["paths with an unplaced timing point"] = unplaced
    for kind, routed_paths, set_aside in work.rows("FROM path_counts"):
        work.counts[f"{kind} paths routed"] = routed_paths
        work.counts[f"{kind} paths set aside: no two places on the track"] = set_aside
