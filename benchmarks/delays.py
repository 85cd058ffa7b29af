"""The delay layers against known answers, and the fits beside those of Armstrong et al.

    python benchmarks/delays.py DATA SCORE LAKES

DATA holds `reference/`, `weymouth/` and `northern/` (real running), and `southern/` and `rough/` (simulated).
SCORE is the script that scores a lake against a recording's `truth/`. Lakes are made in LAKES, with only the
stages that are needed.
"""

import argparse
import subprocess
import sys
from collections import defaultdict
from datetime import date
from pathlib import Path
from statistics import mean

from railuse.clock import day_range
from railuse.engine.runner import Run, ensure
from railuse.engine.stage import Stage
from railuse.feeds.ingest import ingest
from railuse.lake.database import connect_lake
from railuse.lake.store import Lake, open_lake
from railuse.settings import load_settings
from railuse.stages.catalogue import STAGES
from railuse.stages.delays.stages import CAUSES
from railuse.stages.section_delays.stages import SECTIONS
from railuse.stages.section_delays.tables import SECTION_DELAYS
from railuse.studies.delay_fits.fits import Fits, fit_range, predict_lateness

WEYMOUTH = day_range(date(2017, 12, 10), date(2018, 5, 19))
HELD_OUT_FROM = date(2018, 4, 1)
SOUTHERN = day_range(date(2018, 8, 9), date(2018, 8, 13))
ROUGH = day_range(date(2018, 9, 11), date(2018, 9, 17))
NORTHERN = [date(2016, 3, 30)]
# Intercept in minutes, and slope, from the paper's Table 8.
PAPER = {
    ("WRTINGJ", "BSNGSTK", "pass_to_pass"): (0.339, -0.524),
    ("WRTINGJ", "BSNGSTK", "pass_to_stop"): (0.558, -0.407),
    ("BSNGSTK", "BSNGSTK", "dwell"): (-0.108, -0.482),
    ("BSNGSTK", "FRBRMN", "pass_to_pass"): (0.718, -0.582),
    ("CLPHMJM", "WATRLMN", "pass_to_stop"): (0.848, -0.523),
    ("CLPHMJM", "WATRLMN", "start_to_stop"): (0.640, -0.455),
}

REPRODUCED = """
    SELECT count(*), count(s.delay_s) FILTER (s.delay_s = t.delay_s AND s.planned_s = t.planned_s),
        (SELECT count(*) FROM section_delays)
    FROM read_parquet(?) AS t
    LEFT JOIN section_delays AS s USING (service_date, train_uid, from_tiploc, to_tiploc)"""

# Regular services nearly all have one allowance for each movement type, so only pooling the types varies it.
POOLED_FITS = """
    WITH services AS (
        SELECT from_tiploc, to_tiploc, avg(delay_s) AS delay_s,
            planned_s - min(planned_s) OVER (PARTITION BY from_tiploc, to_tiploc) AS allowance_s
        FROM section_delays WHERE NOT over_threshold
        GROUP BY from_tiploc, to_tiploc, train_uid, planned_s HAVING count(*) >= 20
    )
    SELECT from_tiploc, to_tiploc, regr_intercept(delay_s, allowance_s) / 60, regr_slope(delay_s, allowance_s)
    FROM services GROUP BY ALL ORDER BY ALL"""

# The constant is the median of the fitted months, which is the best constant by absolute error.
FORECAST_ERRORS = """
    WITH seen AS (
        SELECT s.*, greatest(s.end_lateness_s, 0) AS actual_s, p.lateness_s AS predicted_s,
            s.service_date >= ? AS held_out,
            bool_or(s.over_threshold) OVER (PARTITION BY train_id) AS disrupted
        FROM section_delays AS s INNER JOIN predicted AS p USING (train_id, seq, movement)
    ), targets AS (
        SELECT 'every train' AS target, held_out, actual_s, predicted_s FROM seen
        UNION ALL
        SELECT 'trains with no threshold delay', held_out, actual_s, predicted_s FROM seen WHERE NOT disrupted
        UNION ALL
        SELECT 'their mean by service', held_out, avg(actual_s), avg(predicted_s) FROM seen
        WHERE NOT disrupted GROUP BY held_out, train_uid, from_tiploc, to_tiploc HAVING count(*) >= 5
    ), constants AS (
        SELECT target, median(actual_s) AS constant_s FROM targets WHERE NOT held_out GROUP BY target
    )
    SELECT target, count(*), avg(abs(actual_s - predicted_s)), avg(abs(actual_s - constant_s))
    FROM targets INNER JOIN constants USING (target) WHERE held_out GROUP BY target ORDER BY count(*) DESC"""


def build(folder: Path, inboxes: list[Path], stage: Stage, days: list[date]) -> Run:
    run = Run(open_lake(folder, create=True), load_settings(inbox=inboxes, lake=folder), STAGES)
    ingest(run.lake, run.settings)
    for day in days:
        ensure(run, stage, day)
    return run


def print_reproduction(lake: Lake, truth: Path) -> None:
    with connect_lake(lake, [SECTION_DELAYS]) as db:
        known, same, ours = db.execute(REPRODUCED, [str(truth)]).fetchall()[0]
    print(f"Weymouth (real): {same:,} of {known:,} delays exact ({same / known:.3%}), in {ours:,} rows")


def print_fits(fits: Fits) -> None:
    print("\nWeekday fits: intercept in minutes, slope, R squared, minimum in seconds | the paper's")
    for fit in fits.sections.to_pylist():
        key = (fit["from_tiploc"], fit["to_tiploc"], fit["movement"])
        if key in PAPER and fit["model"] == "regression":
            ours = f"{fit['intercept_s'] / 60:6.2f} {fit['slope']:6.2f} {fit['r_squared']:5.2f}"
            print(f"  {' '.join(key):30} {ours} {fit['minimum_s']:4} |", *(f"{n:6.2f}" for n in PAPER[key]))


def print_pooled_fits(lake: Lake, weekdays: list[date]) -> None:
    print("\nThe same with movement types pooled, over services with 20 runs or more")
    with connect_lake(lake, [SECTION_DELAYS], weekdays) as db:
        for *section, intercept, slope in db.execute(POOLED_FITS).fetchall():
            if tuple(section) in {key[:2] for key in PAPER}:
                print(f"  {' '.join(section):30} {intercept:6.2f} {slope:6.2f}")


def print_forecast_errors(run: Run, weekdays: list[date]) -> None:
    fits = fit_range(run.lake, [day for day in weekdays if day < HELD_OUT_FROM], run.settings.delays)
    with connect_lake(run.lake, [SECTION_DELAYS], weekdays) as db:
        db.register("predicted", predict_lateness(run.lake, fits, weekdays))
        errors = db.execute(FORECAST_ERRORS, [HELD_OUT_FROM]).fetchall()
    print("\nMean absolute error of lateness on April and May weekdays, fitted on December to March")
    for target, points, ours, constant in errors:
        print(f"  {target:32} {points:7,} points  fits {ours:6.1f} s  constant {constant:6.1f} s")


def print_scores(title: str, lake: Lake, days: list[date], score: Path, truth: Path) -> None:
    scores = defaultdict(list)
    for day in days:
        output = subprocess.check_output([sys.executable, score, str(lake.root), truth, str(day)], text=True)
        for name, value, *_ in map(str.split, output.splitlines()):
            if name.startswith(("incidents", "knock_on", "long_knock_on", "turnround", "workings")):
                scores[name].append(float(value))
    print(f"\n{title}, {days[0]} to {days[-1]}: the mean, then each day")
    for name, values in scores.items():
        print(f"  {name:24} {mean(values):.3f}  ", *(f"{value:.2f}" for value in values))


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    for name in ("data", "score", "lakes"):
        parser.add_argument(name, type=Path)
    given = parser.parse_args()

    run = build(
        given.lakes / "weymouth",
        [given.data / "weymouth/inbox", given.data / "reference"],
        SECTIONS,
        WEYMOUTH,
    )
    weekdays = [day for day in WEYMOUTH if day.weekday() < 5]
    print_reproduction(run.lake, given.data / "weymouth/truth/section_delays.parquet")
    print_fits(fit_range(run.lake, weekdays, run.settings.delays))
    print_pooled_fits(run.lake, weekdays)
    print_forecast_errors(run, weekdays)

    data = given.data
    without_td = [folder for folder in sorted((data / "rough/inbox").iterdir()) if folder.name != "td"]
    for title, lake, recording, inboxes, days in (
        ("Northern (real)", "northern", "northern", [data / "northern/inbox", data / "reference"], NORTHERN),
        ("Southern (simulated)", "southern", "southern", [data / "southern/inbox"], SOUTHERN),
        ("Rough (simulated)", "rough", "rough", [data / "rough/inbox"], ROUGH),
        ("Rough without TD (simulated)", "rough-trust", "rough", without_td, ROUGH),
    ):
        run = build(given.lakes / lake, inboxes, CAUSES, days)
        print_scores(title, run.lake, days, given.score, data / recording / "truth")


if __name__ == "__main__":
    main()
