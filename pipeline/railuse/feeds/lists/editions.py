"""Among the lists of one kind, tell editions of the same list from lists that add to each other."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import polars as pl
import pyarrow as pa
import shapely

from railuse.feeds import tables
from railuse.feeds.files.ages import age_in_words, newest_first
from railuse.feeds.files.manifest import Source
from railuse.lake.schema import Table

SAME_LIST_SHARE = 2 / 3  # of each list's things are in the other
SAME_TRACK_M = 20
SAME_TRACK_SHARE = 0.5  # a model with more of its links that near to a larger one would lay the track twice

# The columns that say two rows describe the same thing. For other tables it is all of them.
IDENTITIES = {
    tables.SMART_STEPS: ("area_id", "from_berth", "to_berth"),
    tables.LOCATION_CODES: ("tiploc", "stanox"),
    tables.TRACK_MODEL: ("link_id",),
    tables.SIGNAL_ASSETS: ("description", "elr"),
    tables.OVERRIDES: ("kind", "area_id", "code"),
    tables.PLANNING_RULES: ("from_tiploc", "to_tiploc", "movement"),
    tables.WAYMARKS: ("elr", "mileage_yards"),
}


def identity(table: Table) -> Sequence[str]:
    return IDENTITIES.get(table) or [column.name for column in table.columns]


@dataclass(eq=False)
class Listing:
    table: Table
    source: Source
    rows: pa.Table

    def __str__(self) -> str:
        return self.source.name + age_in_words(self.source.ages)

    @cached_property
    def things(self) -> np.ndarray:
        return pl.DataFrame(self.rows.select(identity(self.table))).hash_rows().unique().to_numpy()

    @cached_property
    def tree(self) -> shapely.STRtree:
        return shapely.STRtree(shapely.from_wkb(self.rows["geometry"].to_numpy()))

    def share_in(self, other: "Listing") -> float:
        """Releases of the track model differ in ids and joints, so track is compared by where it lies."""
        if self.table is not tables.TRACK_MODEL:
            return float(np.isin(self.things, other.things).mean())
        middles = shapely.line_interpolate_point(self.tree.geometries, 0.5, normalized=True)
        near = other.tree.query_nearest(middles, SAME_TRACK_M, all_matches=False)[0]
        return len(near) / len(middles)

    def is_edition_of(self, other: "Listing") -> bool:
        return self.share_in(other) >= SAME_LIST_SHARE and other.share_in(self) >= SAME_LIST_SHARE


def choose(listings: list[Listing]) -> tuple[list[Listing], dict[Listing, str]]:
    """The lists to use, with the one that wins a disagreement first, and why each other is left out."""
    by_size = sorted(listings, key=lambda each: -len(each.rows))
    left_out: dict[Listing, str] = {}
    table = listings[0].table

    def leave_out(order: list[Listing], is_lesser: Callable[[Listing, Listing], bool], why: str) -> None:
        for place, listing in enumerate(order):
            if rival := next((each for each in reversed(order[:place]) if is_lesser(listing, each)), None):
                left_out[listing] = why.format(rival)

    def used(order: list[Listing]) -> list[Listing]:
        return [each for each in order if each not in left_out]

    if table is tables.TRACK_MODEL:
        by_detail = sorted(by_size, key=lambda each: not has_track_ids(each))
        leave_out(by_detail, are_its_routes, "has no track ids, and its lines are in {}")
    if table not in tables.USER_LISTS:
        by_age = newest_first(used(by_size), lambda each: each.source.ages)
        leave_out(by_age, Listing.is_edition_of, "is an earlier edition of {}")
    if table is tables.TRACK_MODEL:
        leave_out(
            used(by_size),
            lambda own, other: own.share_in(other) > SAME_TRACK_SHARE,
            "is another version of track in {}",
        )
    return sorted(used(by_size), key=lambda each: each.source.has_gone), left_out


def has_track_ids(listing: Listing) -> bool:
    return listing.rows["track_id"].null_count < len(listing.rows)


def are_its_routes(own: Listing, other: Listing) -> bool:
    """The line of each ELR, which ships beside the centre lines, may be cut into as many pieces as track."""
    if has_track_ids(own) or not has_track_ids(other):
        return False
    return bool(set(own.rows["elr"].drop_null().to_pylist()) & set(other.rows["elr"].to_pylist()))
