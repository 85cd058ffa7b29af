"""Computed minimum times beside the planned and the real, for each run from one stop to the next.

    python benchmarks/running_times.py LAKE [--from DAY --to DAY]

LAKE is built from real running. This adds its slack layer, as `railuse slack` does.
"""

import argparse
from datetime import date
from pathlib import Path

from railuse.lake.database import connect_lake
from railuse.lake.store import open_lake
from railuse.settings import load_settings
from railuse.stages.speeds.tables import LEG_SLACK
from railuse.stages.trains.tables import TRAIN_CALLS
from railuse.studies.driving.layers import build_slack

RUNS = """
    CREATE TEMP TABLE runs AS
    WITH numbered AS (
        SELECT *, count(*) FILTER (movement LIKE 'start%') OVER (PARTITION BY train_id ORDER BY seq) AS run
        FROM leg_slack
    ), summed AS (
        SELECT train_id, min(seq) AS first, max(seq) + 1 AS last, sum(length_m) AS length_m,
            sum(confidence * length_m) AS given_m, sum(minimum_s) AS minimum_s, sum(planned_s) AS planned_s
        FROM numbered GROUP BY train_id, run HAVING count(minimum_s) = count(*)
    )
    SELECT a.tiploc || ' to ' || b.tiploc AS pair, s.*,
        epoch(b.actual_arrival) - epoch(a.actual_departure) AS real_s
    FROM summed AS s
    JOIN train_calls AS a ON s.train_id = a.train_id AND s.first = a.seq
    JOIN train_calls AS b ON s.train_id = b.train_id AND s.last = b.seq;

    CREATE TEMP TABLE pairs AS
    SELECT pair, count(*) AS runs, round(median(length_m) / 1000, 1) AS km,
        median(minimum_s)::INT AS minimum_s,
        min(planned_s) AS shortest_planned_s, median(planned_s)::INT AS planned_s,
        min(real_s) AS fastest_real_s, quantile_disc(real_s, 0.05) AS real_5th_s, median(real_s) AS real_s,
        count(*) FILTER (minimum_s > planned_s) AS over_plan
    FROM runs GROUP BY pair"""

QUESTIONS = {
    "Every run": """
        SELECT count(*) AS runs, round(100 * avg((minimum_s <= planned_s)::INT), 1) AS within_plan_pct,
            round(median(minimum_s / planned_s), 2) AS share_of_plan,
            round(100 * avg((minimum_s <= real_s)::INT), 1) AS within_real_pct,
            round(100 * avg((minimum_s < real_s + 60)::INT), 1) AS within_real_and_a_minute_pct,
            round(100 * sum(given_m) / sum(length_m)) AS given_speed_pct
        FROM runs""",
    "Every pair of stops": """
        SELECT count(*) AS pairs, round(100 * avg((minimum_s <= planned_s)::INT), 1) AS within_plan_pct,
            round(100 * avg((minimum_s <= shortest_planned_s)::INT), 1) AS within_shortest_plan_pct,
            round(median(minimum_s / fastest_real_s), 2) AS share_of_fastest_real
        FROM pairs""",
    "The busiest": "FROM pairs ORDER BY runs DESC, pair LIMIT 12",
    "The longest of the common": "FROM pairs WHERE runs >= 500 ORDER BY km DESC LIMIT 6",
    "Most often over the plan": "FROM pairs WHERE over_plan > 0 ORDER BY over_plan DESC, pair LIMIT 10",
    "Furthest over the quickest real runs": """
        FROM pairs WHERE runs >= 100 ORDER BY minimum_s - real_5th_s DESC LIMIT 6""",
}


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("lake", type=Path)
    parser.add_argument("--from", dest="first", type=date.fromisoformat, default=date.min)
    parser.add_argument("--to", dest="last", type=date.fromisoformat, default=date.max)
    given = parser.parse_args()
    lake = open_lake(given.lake)
    days = [day for day in lake.days(TRAIN_CALLS) if given.first <= day <= given.last]
    build_slack(lake, load_settings(), days)
    with connect_lake(lake, [LEG_SLACK, TRAIN_CALLS], days) as db:
        db.execute(RUNS)
        for title, query in QUESTIONS.items():
            print(title)
            db.sql(query).show(max_width=200)


if __name__ == "__main__":
    main()
