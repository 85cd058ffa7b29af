"""Armstrong et al.'s fits of sub-threshold delay over a range of days, and the lateness that they predict."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

import numpy as np
import pyarrow as pa
import shapely

from railuse.engine.workspace import Workspace, open_workspace
from railuse.feeds.tables import PLANNING_RULES
from railuse.lake.database import connect_lake, create_view
from railuse.lake.schema import Table
from railuse.lake.store import Lake
from railuse.settings.delays import DelaySettings
from railuse.stages.network.tables import LOCATIONS
from railuse.stages.section_delays.tables import SECTION_DELAYS
from railuse.stages.speeds.tables import LEG_SLACK
from railuse.studies.delay_fits.graphs import FITS, PREDICTION
from railuse.studies.delay_fits.tables import PREDICTED_LATENESS, SECTION_FITS


@dataclass(frozen=True)
class Fits:
    sections: pa.Table  # as SECTION_FITS declares
    losing: pa.Table  # as LOSING_PLACES declares, worst first


def declared_rows(work: Workspace, table: Table) -> pa.Table:
    columns = ", ".join(f"{c.name}::{c.stored_type} AS {c.name}" for c in table.columns)
    return work.arrow(f"SELECT {columns} FROM {table.name} ORDER BY {', '.join(table.key)}")


def losing_shapes(work: Workspace) -> pa.Array:
    """For the fits that keep losing time, in order of their key."""
    corners = work.arrays(f"""
        SELECT from_easting_m, from_northing_m, to_easting_m, to_northing_m FROM section_fits
        WHERE keeps_losing ORDER BY {", ".join(SECTION_FITS.key)}""")
    ends = np.column_stack(list(corners.values())).reshape(-1, 2, 2)
    placed = np.isfinite(ends).all(axis=(1, 2))
    start, end = ends[placed, 0], ends[placed, 1]
    shapes = np.full(len(ends), None)
    shapes[placed] = np.where(
        (start == end).all(axis=1), shapely.points(start), shapely.linestrings(ends[placed])
    )
    return pa.array(shapely.to_wkb(shapes), pa.binary())


def fit_range(
    lake: Lake,
    days: Sequence[date],
    settings: DelaySettings,
    rules: pa.Table | None = None,
    *,
    slack: bool = False,
) -> Fits:
    """With no `rules`, the lake's are used. With `slack`, a run that has none takes its computed minimum."""
    with connect_lake(lake, [SECTION_DELAYS, LOCATIONS], days) as db:
        create_view(db, LEG_SLACK, [file for day in days if slack for file in lake.files(LEG_SLACK, day)])
        if rules is None:
            create_view(db, PLANNING_RULES, lake.files(PLANNING_RULES))
        else:
            db.register(PLANNING_RULES.name, rules)
        work = Workspace(db, FITS, settings.model_dump())
        sections = declared_rows(work, SECTION_FITS)
        losing = sections.filter(sections["keeps_losing"]).append_column("geometry", losing_shapes(work))
    return Fits(sections, losing.sort_by([("lost_minutes", "descending")]))


def predict_lateness(
    lake: Lake, fits: Fits, days: Sequence[date], train_uid: str | None = None, late_start_s: int = 0
) -> pa.Table:
    """The rows of PREDICTED_LATENESS for the schedules of some days, or for the one with a given UID."""
    with open_workspace(lake, PREDICTION, days, section_fits=fits.sections) as work:
        work.bind(train_uid=train_uid, late_start_s=late_start_s)
        return declared_rows(work, PREDICTED_LATENESS)
