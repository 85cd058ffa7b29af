-- The way that each train took over each leg: its steps, and the berths that it started and ended in. A leg
-- with no steps is a way too, unless the describer was silent or the train may not have got there.
WITH stepped AS (
    SELECT
        train_id,
        leg,
        arg_min(concat(area_id, from_berth), seq) AS first_berth,
        arg_max(concat(area_id, to_berth), seq) AS last_berth,
        list(concat(area_id, from_berth, '>', to_berth) ORDER BY seq) AS steps
    FROM leg_steps_run
    GROUP BY train_id, leg
),

carried AS (
    SELECT
        w.*,
        s.steps,
        last_value(s.last_berth IGNORE NULLS) OVER (run ROWS BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING)
            AS berth_behind,
        first_value(s.first_berth IGNORE NULLS) OVER (run ROWS BETWEEN CURRENT ROW AND UNBOUNDED FOLLOWING)
            AS berth_ahead,
        coalesce(berth_behind, berth_ahead) AS entry_berth,
        coalesce(s.last_berth, entry_berth) AS exit_berth
    FROM leg_windows AS w
    LEFT JOIN stepped AS s ON w.train_id = s.train_id AND w.seq = s.leg
    WINDOW run AS (PARTITION BY w.train_id ORDER BY w.seq)
),

silent AS (
    SELECT DISTINCT
        s.train_id,
        epoch(g.start_time) AS start_s,
        epoch(g.end_time) AS end_s
    FROM (SELECT DISTINCT train_id, area_id FROM leg_steps_run) AS s
    INNER JOIN feed_gaps AS g ON g.feed = 'td' AND coalesce(s.area_id = g.area_id, true)
)

SELECT
    c.*,
    md5_number_lower(concat(c.pair_key, c.entry_berth, array_to_string(c.steps, ' '))) AS way
FROM carried AS c
ANTI JOIN silent AS g ON c.train_id = g.train_id AND c.departure_s <= g.end_s AND c.arrival_s >= g.start_s
WHERE c.entry_berth IS NOT NULL AND (c.reported OR (c.berth_behind IS NOT NULL AND c.berth_ahead IS NOT NULL) OR c.steps IS NOT NULL)
