"""Armstrong et al.'s fits of sub-threshold delay over a range of days, and the lateness that they predict."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

import pyarrow as pa

from railuse.engine.workspace import Workspace, open_workspace
from railuse.feeds.tables import PLANNING_RULES
from railuse.lake.database import connect_lake
from railuse.lake.schema import Table
from railuse.lake.store import Lake
from railuse.settings.delays import DelaySettings
from railuse.stages.network.tables import LOCATIONS
from railuse.stages.section_delays.tables import SECTION_DELAYS
from railuse.stages.speeds.tables import LEG_SLACK
from railuse.studies.days import show_days
from railuse.studies.delay_fits.graphs import FITS, PREDICTION
from railuse.studies.delay_fits.tables import LOSING_PLACES, PREDICTED_LATENESS, SECTION_FITS


@dataclass(frozen=True)
class Fits:
    sections: pa.Table  # as SECTION_FITS declares
    losing: pa.Table  # as LOSING_PLACES declares, worst first


def declared_rows(work: Workspace, table: Table) -> pa.Table:
    columns = ", ".join(f"{c.name}::{c.stored_type} AS {c.name}" for c in table.columns)
    return work.arrow(f"SELECT {columns} FROM {table.name} ORDER BY {', '.join(table.key)}")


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
        show_days(db, lake, LEG_SLACK, days if slack else [])
        if rules is None:
            show_days(db, lake, PLANNING_RULES, days)
        else:
            db.register(PLANNING_RULES.name, rules)
        work = Workspace(db, FITS, settings.model_dump())
        sections, losing = declared_rows(work, SECTION_FITS), declared_rows(work, LOSING_PLACES)
    return Fits(sections, losing.sort_by([("lost_minutes", "descending")]))


def predict_lateness(
    lake: Lake, fits: Fits, days: Sequence[date], train_uid: str | None = None, late_start_s: int = 0
) -> pa.Table:
    """The rows of PREDICTED_LATENESS for the schedules of some days, or for the one with a given UID."""
    with open_workspace(lake, PREDICTION, days, section_fits=fits.sections) as work:
        work.bind(train_uid=train_uid, late_start_s=late_start_s)
        return declared_rows(work, PREDICTED_LATENESS)
