"""Drive each distinct route and stock flat out, and set the times beside every train's plan."""

import numpy as np
import shapely

from railuse.arrays import Columns
from railuse.engine.work import Work
from railuse.errors import RailuseError
from railuse.stages.speeds.course import lay_course
from railuse.stages.speeds.dynamics import flat_out
from railuse.stages.speeds.journeys import GIVEN, Journey, joined, journeys

STEP_M = 20.0


def minimum_legs(journey: Journey) -> Columns:
    legs = len(journey.seq) - 1
    course = lay_course(journey.route, journey.stock, STEP_M)
    try:
        minimum = np.diff(np.interp(journey.call_m, course.position_m, flat_out(course).time_s))
    except RailuseError:  # one train that cannot climb must not cost the day its slack
        minimum = np.full(legs, np.nan)
    unplaced = ~(journey.placed[1:] & journey.placed[:-1])
    faults = {"unplaced": unplaced, "broken_path": journey.broken, "stalled": np.isnan(minimum)}
    method = np.select(list(faults.values()), list(faults), "dynamics")
    return {
        "pattern": np.full(legs, journey.train_id, object),
        "seq": journey.seq[:-1],
        "stock": np.full(legs, journey.stock.name, object),
        "method": method,
        "length_m": np.where(unplaced | journey.broken, np.nan, np.diff(journey.call_m)),
        "minimum_s": np.where(method == "dynamics", minimum, np.nan),
        "given_m": journey.leg_metres(np.isin(journey.source, GIVEN)),
        "surveyed_m": journey.leg_metres(journey.surveyed),
    }


def build(work: Work) -> None:
    driven = [minimum_legs(each) for each in journeys(work, work.settings.driving)]
    legs = work.arrays("FROM leg_end_points")
    ends = np.column_stack([legs[name] for name in ("x0", "y0", "x1", "y1")]).reshape(-1, 2, 2)
    lines = shapely.to_wkb(shapely.linestrings(ends))
    work.bind(minimum_legs=joined(driven), leg_lines=legs | {"geometry": lines})
    work.counts["distinct routes and stock driven"] = len(driven)
