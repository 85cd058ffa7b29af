"""Check a scenario's timetable from its files and the lake's alone. This shares no code with the simulator.

The plan is inferred, and has some pairs of trains in one place at once. Those pairs are no fault there.
"""

from typing import NamedTuple

import duckdb

LONGEST_BLOCK_M = 8_000  # as docs/whatif.md gives it

TIMED = """
    SELECT p.*, epoch(p.{time}) AS planned, planned + coalesce(l.lateness_s, 0) AS simulated
    FROM read_parquet($lake || '/{table}/service_date=' || $day || '/*.parquet') AS p
    SEMI JOIN running USING (train_id)
    LEFT JOIN (
        FROM read_parquet($folder || '/whatif_{late}.parquet')
        WHERE plan = $plan AND train_id = coalesce($only, train_id)
    ) AS l USING (train_id, seq)
    WHERE p.kind = 'planned'"""

# A block runs from one signal to the next, and is named by the second.
BLOCKS = f"""
    SELECT train_id, place_id AS place, 0 AS way, lag(planned) OVER run AS planned_in, planned AS planned_out,
        lag(simulated) OVER run AS time_in, simulated AS time_out
    FROM points AS p
    WHERE place_id IS NOT NULL
    WINDOW run AS (PARTITION BY train_id ORDER BY seq)
    QUALIFY distance_m - lag(distance_m) OVER run <= {LONGEST_BLOCK_M} AND NOT EXISTS (
        FROM links AS l WHERE l.coupled AND l.train_id = p.train_id
            AND p.planned BETWEEN l.planned AND epoch(l.exit_time) + 600
    )"""

# Links run from end to end. Two trains that do so in opposite directions at once must meet.
LINKS = """
    SELECT train_id, link_id AS place, direction AS way, planned AS planned_in,
        lead(planned) OVER run AS planned_out, simulated AS time_in, lead(simulated) OVER run AS time_out
    FROM links
    WINDOW run AS (PARTITION BY train_id ORDER BY seq)
    QUALIFY lead(link_id) OVER run != link_id AND lag(link_id) OVER run != link_id AND NOT coupled"""

CLASHES = """
    WITH spans AS MATERIALIZED ({spans}),
    pairs AS MATERIALIZED (
        SELECT a.train_id AS one, b.train_id AS other, a.place,
            a.planned_in <= b.planned_out AND b.planned_in <= a.planned_out AS in_plan,
            a.time_in < b.time_out AND b.time_in < a.time_out AS simulated
        FROM spans AS a JOIN spans AS b ON a.place = b.place AND a.way = -b.way AND a.train_id < b.train_id
        WHERE in_plan OR simulated
    )
    SELECT one, other, place FROM pairs AS p
    WHERE simulated AND NOT EXISTS (
        FROM pairs AS q WHERE q.in_plan AND (q.one, q.other) = (p.one, p.other) AND {same_place}
    )
    ORDER BY ALL"""

# A train that was stuck for good would keep its planned times from there on.
BACKWARD = """
    SELECT DISTINCT train_id FROM points WHERE place_id IS NOT NULL
    QUALIFY simulated < lag(simulated) OVER (PARTITION BY train_id ORDER BY seq)"""


class Faults(NamedTuple):
    late_passings: int
    shared_blocks: list
    meetings: list
    backward: list


def check(lake, day, folder, plan="no_action", only_train_held_longest=False):
    db = duckdb.connect(config={"threads": 1})
    db.execute("SET enable_geoparquet_conversion = false")
    select = "CREATE TABLE running AS FROM read_parquet($1) WHERE plan = $2 AND status NOT LIKE '%cancelled'"
    db.execute(select, [f"{folder}/whatif_trains.parquet", plan])
    [(longest,)] = db.sql("SELECT arg_max(train_id, primary_minutes) FROM running").fetchall()
    values = {"lake": str(lake), "day": str(day), "folder": str(folder), "plan": plan}
    values["only"] = longest if only_train_held_longest else None
    for name, table, late, time in (
        ("points", "path_points", "signals", "departure_time"),
        ("links", "traversals", "traversals", "entry_time"),
    ):
        db.execute(f"CREATE TABLE {name} AS {TIMED.format(table=table, late=late, time=time)}", values)
    return Faults(
        db.sql("SELECT count(*) FROM points WHERE simulated > planned").fetchall()[0][0],
        db.sql(CLASHES.format(spans=BLOCKS, same_place="q.place = p.place")).fetchall(),
        # A stretch between two sets of points can be several links, and a planned meeting may move along it.
        db.sql(CLASHES.format(spans=LINKS, same_place="true")).fetchall(),
        db.sql(BACKWARD).fetchall(),
    )
