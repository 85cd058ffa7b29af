"""Score a lake's predictions beside Gordon's method, which is given each train's true first step.

    python benchmarks/prediction.py LAKE [DAY ...]

Both learn from the same earlier days' matched steps, and are scored by the pipeline's own query.
"""

import sys
from datetime import date
from pathlib import Path

import pyarrow as pa

from railuse.engine.graph import Graph, Supplied
from railuse.engine.workspace import Workspace
from railuse.lake.database import Connection, connect_lake, create_view
from railuse.lake.store import Lake, open_lake
from railuse.settings import load_settings
from railuse.stages.prediction.stages import history_days
from railuse.stages.prediction.tables import PREDICTED_STEPS
from railuse.stages.signalling.survey_days import survey_for
from railuse.stages.signalling.tables import SURVEYED_BERTHS
from railuse.stages.trains.tables import TRAIN_STEPS, TRAINS

# The end of a run counts as a next step, so that a chain can stop where trains usually do.
USUAL_NEXT = """
    WITH pairs AS (
        SELECT headcode, (area_id, from_berth, to_berth) AS step,
            lead(step) OVER (PARTITION BY train_id ORDER BY seq) AS next
        FROM earlier_steps WHERE train_id IS NOT NULL
    ), counted AS (SELECT *, count(*) AS times FROM pairs GROUP BY ALL)
    SELECT headcode, step, first(next ORDER BY times DESC, next) FROM counted GROUP BY ALL"""
FIRST_STEPS = """
    SELECT train_id, headcode, (area_id, from_berth, to_berth) FROM train_steps WHERE seq = 1"""
GROUPS = {"all": "true", "VSTP": "source = 'vstp'"}
SCORING = Graph(
    inputs=(TRAIN_STEPS, PREDICTED_STEPS, SURVEYED_BERTHS),
    supplied=(Supplied("trains", "One group", "train_id VARCHAR, train_uid VARCHAR, source VARCHAR"),),
    asks=("prediction_totals",),
)


def most_common_next_step(db: Connection) -> pa.Table:
    usual = {(headcode, step): following for headcode, step, following in db.sql(USUAL_NEXT).fetchall()}
    rows = []
    for train_id, headcode, step in db.sql(FIRST_STEPS).fetchall():
        made = set()
        while step and step not in made:
            made.add(step)
            rows.append(
                dict(zip(("train_id", "area_id", "from_berth", "to_berth"), (train_id, *step), strict=True))
            )
            step = usual.get((headcode, step))
    return pa.Table.from_pylist(rows)


def print_scores(db: Connection, day: date, method: str) -> None:
    work = Workspace(db, SCORING)
    for group, condition in GROUPS.items():
        chosen = db.sql(f"FROM all_trains WHERE {condition}").to_arrow_table()
        for trains, precision, recall, exact, _ in work.rows("FROM prediction_totals", trains=chosen):
            print(f"{day}  {group:<5}{trains:>7,}  {method:<8}{precision:>10.3f}{recall:>8.3f}{exact:>7.3f}")


def score_day(lake: Lake, day: date) -> None:
    with connect_lake(lake, [TRAIN_STEPS, PREDICTED_STEPS], [day]) as db:
        earlier = [
            file
            for each in history_days(lake, load_settings(), day)
            for file in lake.files(TRAIN_STEPS, each)
        ]
        create_view(db, TRAIN_STEPS, earlier, "earlier_steps")
        create_view(db, TRAINS, lake.files(TRAINS, day), "all_trains")
        create_view(db, SURVEYED_BERTHS, lake.files(SURVEYED_BERTHS, survey_for(lake, day)))
        print_scores(db, day, "railuse")
        db.register("chained", most_common_next_step(db))
        db.execute("CREATE OR REPLACE VIEW predicted_steps AS SELECT *, to_timestamp(0) AS time FROM chained")
        print_scores(db, day, "Gordon")


if __name__ == "__main__":
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    opened = open_lake(Path(sys.argv[1]))
    print(f"{'day':<17}{'trains':>7}  {'method':<8}{'precision':>10}{'recall':>8}{'exact':>7}")
    for each in [date.fromisoformat(text) for text in sys.argv[2:]] or opened.days(PREDICTED_STEPS):
        score_day(opened, each)
