-- The steps filed under this day, sorted once for both the file and `seq`: `rows_before` counts the steps of
-- the trains that come earlier. Unmatched steps come last.
WITH filed AS NOT MATERIALIZED (
    SELECT *
    FROM step_matches
    WHERE filed_date = $day
),

owners AS (
    SELECT
        train_id,
        (sum(count(*)) OVER (ORDER BY train_id) - count(*))::INTEGER AS rows_before
    FROM filed
    WHERE train_id IS NOT NULL
    GROUP BY train_id
)

SELECT
    m.* EXCLUDE (filed_date, turn),
    coalesce(s.train_uid, t.train_uid) AS train_uid,
    o.rows_before,
    hash(concat(m.area_id, ' ', m.from_berth, ' ', m.to_berth)) AS move
FROM filed AS m
LEFT JOIN owners AS o ON m.train_id = o.train_id
LEFT JOIN day_trains AS s ON o.train_id = s.train_id
LEFT JOIN trust_trains AS t ON o.train_id = t.train_id
ORDER BY o.rows_before, m.time, m.turn, m.run, move
