-- The trains that a step could belong to, each with every headcode that it may show.
WITH changes AS (
    SELECT
        train_id,
        list(DISTINCT headcode) AS headcodes
    FROM scheduled_calls
    GROUP BY train_id
)

SELECT
    coalesce(s.train_id, t.train_id) AS train_id,
    coalesce(s.service_date, t.service_date) AS train_date,
    list_distinct(list_concat([s.headcode], c.headcodes, t.headcodes)) AS headcodes,
    coalesce(t.first_seq, 1) AS first_seq,
    t.last_seq,
    t.origin_time,
    t.origin_stanox,
    s.train_id IS NULL AS unplanned,
    s.as_required IS true AND t.train_id IS NULL AS uncalled
FROM scheduled_trains AS s
FULL JOIN trust_trains AS t ON s.train_id = t.train_id
LEFT JOIN changes AS c ON s.train_id = c.train_id
