-- How often each step was made on one date, and how long it took. A train passes a berth's signal as it steps
-- out of the berth, so the run from the signal of `from_berth` to that of `to_berth` lasts until the train's
-- next step.
WITH followed AS (
    SELECT
        m.move,
        lead(m.move) OVER train AS next_move,
        lead(m.time_ms) OVER train / 1000 - m.time_ms / 1000 AS run_s
    FROM sliced_messages AS m
    INNER JOIN day_moves AS k ON m.move = k.move
    WHERE k.msg_type = 'CA'
    WINDOW train AS (PARTITION BY hash(k.area, m.description) ORDER BY m.time_ms, m.move)
),

counted AS (
    SELECT
        f.move,
        count(*) AS steps,
        quantile_disc(f.run_s, $clear_road_quantile) FILTER (
            onward.from_berth = own.to_berth AND f.run_s BETWEEN $shortest_run_s AND $longest_run_s
        ) AS run_s
    FROM followed AS f
    INNER JOIN day_moves AS own ON f.move = own.move
    LEFT JOIN day_moves AS onward ON f.next_move = onward.move
    GROUP BY f.move
)

SELECT
    k.area_id,
    k.from_berth,
    k.to_berth,
    c.steps,
    c.run_s
FROM counted AS c
INNER JOIN day_moves AS k ON c.move = k.move
