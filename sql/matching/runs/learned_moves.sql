-- A stand-in for SMART in describers that it does not cover. A step is at a place if, most times it is made,
-- a train with that headcode is there. This helps to match steps, but is too rough to give actual times.
WITH uncovered_moves AS MATERIALIZED (
    SELECT m.move
    FROM step_moves AS m
    ANTI JOIN smart_steps AS x ON m.area_id = x.area_id
),

uncovered AS (
    SELECT
        s.chain,
        s.move,
        t.headcode,
        s.time_ms // 1000 AS time_s,
        count(*) OVER (PARTITION BY s.move) AS made
    FROM chained_messages AS s
    INNER JOIN uncovered_moves AS m ON s.move = m.move
    INNER JOIN area_descriptions AS t ON s.description = t.description
),

-- Joining on slices of time keeps this linear where a headcode is used all over the country.
places AS (
    SELECT
        h.headcode,
        p.stanox,
        p.departure_s,
        p.departure_s::BIGINT // $report_window_s + unnest([-1, 0, 1]) AS slice
    FROM expected_places AS p
    INNER JOIN train_headcodes AS h ON p.train = h.train
    SEMI JOIN uncovered AS s ON h.headcode = s.headcode
    WHERE p.stanox IS NOT NULL
)

SELECT
    s.move,
    p.stanox,
    'departure' AS event,
    quantile_disc(p.departure_s - s.time_s, 0.5)::INTEGER AS offset_s
FROM uncovered AS s
INNER JOIN places AS p ON s.headcode = p.headcode AND s.time_s // $report_window_s = p.slice
WHERE abs(p.departure_s - s.time_s) <= $report_window_s
GROUP BY s.move, p.stanox, s.made
HAVING count(DISTINCT s.chain) >= greatest($hand_over_trains, s.made / 2)
