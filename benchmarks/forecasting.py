"""Checks of the forecasts beyond the scores that `railuse forecast` prints.

    python benchmarks/forecasting.py ranking LAKE DIR
    python benchmarks/forecasting.py elsewhere LAKE OTHER_LAKE

`ranking` simulates five minutes lost at a sample of the departures in DIR/delay_costs.parquet, on its first
day. `elsewhere` scores the latest lateness model of LAKE on a railway that it has never seen.
"""

import sys
from datetime import date
from pathlib import Path

import pandas as pd

from railuse.lake.store import open_lake
from railuse.settings import load_settings
from railuse.stages.trains.tables import TRAIN_CALLS
from railuse.studies.forecasting.extra import require_extra
from railuse.studies.forecasting.graphs import SUPPOSED_S
from railuse.studies.forecasting.models import LatenessModel, model_before
from railuse.studies.forecasting.scores import day_sums, scored
from railuse.studies.forecasting.sources import open_source, timed_days
from railuse.studies.simulation.replay import knock_on_minutes

SAMPLE = 300


def ranking(root: Path, folder: Path) -> None:
    costs = pd.read_parquet(folder / "delay_costs.parquet")
    day = costs.service_date.min()
    costs = costs[costs.service_date == day]
    # What a planner might go by without a model.
    costs["traffic"] = costs.groupby(["tiploc", costs.planned_departure.dt.hour]).seq.transform("size")
    sample = costs.sample(min(SAMPLE, len(costs)), random_state=0)
    delays = [(row.train_id, row.seq, SUPPOSED_S) for row in sample.itertuples()]
    sample = sample.assign(simulated=knock_on_minutes(open_lake(root), day, delays, load_settings().whatif))
    sample = sample.dropna(subset="simulated")
    print(f"{day}: {len(sample)} departures. Rank correlation with the simulator:")
    for column in ("forecast_minutes", "traffic"):
        print(f"  {column:<18}{sample[column].corr(sample.simulated, method='spearman'):.2f}")
    fifths = pd.qcut(sample.forecast_minutes.rank(method="first"), 5, labels=range(1, 6)).rename("fifth")
    print(sample.groupby(fifths, observed=True)[["forecast_minutes", "simulated"]].mean().round(2))


def elsewhere(root: Path, other_root: Path) -> None:
    require_extra()
    from railuse.studies.forecasting.lateness import answers
    from railuse.studies.forecasting.summary import score_lines

    model = model_before(open_lake(root), LatenessModel, date.max)
    if not model:
        sys.exit(f"{root}: no lateness model. Run `railuse learn`.")
    other, settings = open_lake(other_root), load_settings()
    with open_source(
        other, timed_days(other, other.days(TRAIN_CALLS)), model.history_days, settings
    ) as source:
        sums = [day_sums(model.task, answers(model, rows, settings), settings) for rows in source.outlooks()]
    print(*score_lines(model, scored(model.task, sums), str(other_root)), sep="\n")


if __name__ == "__main__":
    checks = {"ranking": ranking, "elsewhere": elsewhere}
    if len(sys.argv) != 4 or sys.argv[1] not in checks:
        sys.exit(__doc__)
    checks[sys.argv[1]](Path(sys.argv[2]), Path(sys.argv[3]))
