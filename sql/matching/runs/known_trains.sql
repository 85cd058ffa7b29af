-- The trains that a step could belong to, each with every headcode that it may show. Most of the day before's
-- had ended before the view starts, and until the day's dump arrives most of its own start after the last
-- message.
WITH booked AS (
    SELECT
        train_id,
        list(DISTINCT headcode) AS headcodes,
        min(least(planned_arrival, planned_departure)) AS first_time,
        max(planned_arrival) AS last_time
    FROM scheduled_calls
    GROUP BY train_id
),

reported AS (
    SELECT
        train_id,
        max(time) AS last_time
    FROM trust_reports
    GROUP BY train_id
)

SELECT
    coalesce(s.train_id, t.train_id) AS train_id,
    hash(coalesce(s.train_id, t.train_id)) AS train,
    coalesce(s.service_date, t.service_date) AS train_date,
    list_distinct(list_concat([s.headcode], b.headcodes, t.headcodes)) AS headcodes,
    coalesce(t.first_seq, 1) AS first_seq,
    t.last_seq,
    t.origin_time,
    t.origin_stanox,
    s.train_id IS NULL AS unplanned,
    s.as_required IS TRUE AND t.train_id IS NULL AS uncalled
FROM scheduled_trains AS s
FULL JOIN trust_trains AS t ON s.train_id = t.train_id
LEFT JOIN booked AS b ON s.train_id = b.train_id
LEFT JOIN reported AS r ON t.train_id = r.train_id
WHERE
    epoch(greatest(b.last_time, r.last_time, t.origin_time)) + $latest_s >= epoch($view_start)
    AND (
        r.train_id IS NOT NULL
        OR epoch(least(b.first_time, t.origin_time)) - greatest($earliest_s, $report_window_s)
        - $most_offset_s <= (SELECT max(h.time_ms) // 1000 FROM chained_messages AS h)
    )
