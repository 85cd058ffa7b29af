"""The signals that each berth could be named after."""

from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import shapely
from scipy.spatial import KDTree

from railuse.engine.work import Work
from railuse.stages.network.graph import Spots
from railuse.stages.signalling.evidence import lowest_joined

BOX_M = 20_000.0  # signals of one prefix with a wider gap between them belong to different boxes
APART_M = 1e7  # along a third axis, to keep groups apart in one k-d tree


@dataclass(frozen=True)
class Candidates:
    """Arrays by candidate, sorted by berth."""

    spots: Spots
    xy: np.ndarray
    node: np.ndarray  # the berth
    area: np.ndarray
    signal: np.ndarray  # -1 for a pin to a place that is not a listed signal
    signal_id: np.ndarray
    pinned: np.ndarray  # by an override of the berth
    on_pinned_signal: np.ndarray
    likeness: np.ndarray  # the chance that names so alike are a match, if the describer uses that box
    lettered: np.ndarray  # the berth's name begins with a letter
    plain_main: np.ndarray  # a main signal with no suffix
    run_berths: np.ndarray  # how many berths of this stem, and signals of this box, are in its run of numbers
    run_signals: np.ndarray
    # Group numbers, shared by the candidates of one describer that have the same:
    by_box: np.ndarray
    by_stem: np.ndarray
    by_stem_and_box: np.ndarray
    by_habit: np.ndarray  # stem, box and dropped leading digits
    by_run: np.ndarray  # habit and run of numbers
    by_signal: np.ndarray


def number_boxes(xy: np.ndarray, series: np.ndarray, pinned: np.ndarray) -> np.ndarray:
    """Group signals by prefix and region. A pinned signal joins the nearest box that has its prefix."""
    apart = np.column_stack([xy.round(-3), series * APART_M])
    cells, cell = np.unique(apart, axis=0, return_inverse=True)
    box = lowest_joined(len(cells), *KDTree(cells).query_pairs(BOX_M, output_type="ndarray").T)[cell]
    if pinned.any() and not pinned.all():
        gap, nearest = KDTree(apart[~pinned]).query(apart[pinned])
        box[pinned] = np.where(gap < APART_M, box[~pinned][nearest], box[pinned])
    return box


def load_stop_signals(work: Work) -> None:
    table = work.arrow("FROM nameable_signals")
    xy = shapely.get_coordinates(shapely.from_wkb(table["geometry"].to_numpy()))
    box = number_boxes(xy, table["series"].to_numpy(), table["pinned"].to_numpy())
    for name, values in {"easting_m": xy[:, 0], "northing_m": xy[:, 1], "box": box}.items():
        table = table.append_column(name, pa.array(values))
    work.bind(stop_signals=table)


def load_candidates(work: Work) -> Candidates:
    load_stop_signals(work)
    columns = work.arrays("FROM signal_candidates")
    for name in columns:
        if name.startswith("by_"):
            columns[name] = np.unique(columns[name], return_inverse=True)[1]
    spots = Spots(columns.pop("link"), columns.pop("offset_m"), columns.pop("direction"))
    return Candidates(
        spots, np.column_stack([columns.pop("easting_m"), columns.pop("northing_m")]), **columns
    )
