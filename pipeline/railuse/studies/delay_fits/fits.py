"""Armstrong et al.'s fits of sub-threshold delay over a range of days, and the lateness that they predict."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

import numpy as np
import pyarrow as pa
import shapely

from railuse.feeds.tables import PLANNING_RULES
from railuse.lake.database import Connection, connect_lake, create_view, run_query
from railuse.lake.schema import Table
from railuse.lake.store import Lake
from railuse.settings.delays import DelaySettings
from railuse.stages.network.tables import LOCATIONS
from railuse.stages.section_delays.tables import SECTION_DELAYS
from railuse.stages.speeds.tables import LEG_SLACK
from railuse.stages.trains.tables import TRAIN_CALLS
from railuse.studies.delay_fits.rules import NO_RULES
from railuse.studies.delay_fits.tables import LOSING_PLACES, PREDICTED_LATENESS, SECTION_FITS

SIGNIFICANT_T = 2.0


@dataclass(frozen=True)
class Fits:
    sections: pa.Table  # as SECTION_FITS declares
    losing: pa.Table  # as LOSING_PLACES declares, worst first


def declared_rows(db: Connection, table: Table) -> pa.Table:
    columns = ", ".join(f"{c.name}::{c.stored_type} AS {c.name}" for c in table.columns)
    return db.sql(f"SELECT {columns} FROM {table.name} ORDER BY {', '.join(table.key)}").to_arrow_table()


def with_shapes(fits: pa.Table) -> pa.Table:
    corners = [f"{end}_{axis}_m" for end in ("from", "to") for axis in ("easting", "northing")]
    ends = np.column_stack([fits[name].to_numpy() for name in corners]).reshape(-1, 2, 2)
    placed = np.isfinite(ends).all(axis=(1, 2))
    start, end = ends[placed, 0], ends[placed, 1]
    shapes = np.full(len(ends), None)
    shapes[placed] = np.where(
        (start == end).all(axis=1), shapely.points(start), shapely.linestrings(ends[placed])
    )
    return fits.append_column("geometry", pa.array(shapely.to_wkb(shapes), pa.binary()))


def fit_range(
    lake: Lake,
    days: Sequence[date],
    settings: DelaySettings,
    rules: pa.Table = NO_RULES,
    *,
    slack: bool = False,
) -> Fits:
    """With no `rules`, the lake's are used. With `slack`, a run that has none takes its computed minimum."""
    with connect_lake(lake, [SECTION_DELAYS, LOCATIONS], days) as db:
        create_view(db, LEG_SLACK, [file for day in days if slack for file in lake.files(LEG_SLACK, day)])
        if rules is NO_RULES:
            create_view(db, PLANNING_RULES, lake.files(PLANNING_RULES))
        else:
            db.register(PLANNING_RULES.name, rules)
        run_query(db, "delay_fits/service_means")
        run_query(db, "delay_fits/section_totals")
        run_query(db, "delay_fits/regressions", headway_cap_s=settings.headway_cap_s)
        run_query(
            db,
            "delay_fits/section_fits",
            least_runs=settings.losing_runs,
            least_loss_s=settings.losing_mean_s,
            significant_t=SIGNIFICANT_T,
        )
        losing = db.sql("FROM section_fits WHERE keeps_losing").to_arrow_table()
        db.register("losing_places", with_shapes(losing))
        worst_first = declared_rows(db, LOSING_PLACES).sort_by([("lost_minutes", "descending")])
        return Fits(declared_rows(db, SECTION_FITS), worst_first)


def predict_lateness(
    lake: Lake, fits: Fits, days: Sequence[date], train_uid: str | None = None, late_start_s: int = 0
) -> pa.Table:
    """The rows of PREDICTED_LATENESS for the schedules of some days, or for the one with a given UID."""
    with connect_lake(lake, [TRAIN_CALLS], days) as db:
        db.register("section_fits", fits.sections)
        run_query(db, "section_delays/sections")
        db.execute("DELETE FROM sections WHERE train_uid <> ?", [train_uid])
        run_query(db, "delay_fits/predicted_lateness", late_start_s=late_start_s)
        return declared_rows(db, PREDICTED_LATENESS)
