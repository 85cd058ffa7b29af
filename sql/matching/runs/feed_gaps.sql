-- Silences that cannot be a quiet railway. A whole feed is missing if trains were due, or heartbeats were.
-- One describer is out if it missed its heartbeats or, if it sends none, its usual share of the feed's
-- messages.
WITH area_minutes AS (
    SELECT
        m.area_id,
        h.time_ms // 60000 AS minute,
        min(h.time_ms) // 1000 AS first_s,
        max(h.time_ms) // 1000 AS last_s,
        count(*) AS messages
    FROM chained_messages AS h
    INNER JOIN td_moves AS m ON h.move = m.move
    GROUP BY m.area_id, minute
),

heartbeats AS (
    SELECT
        area_id,
        epoch(time) - lag(epoch(time)) OVER (PARTITION BY area_id ORDER BY time) AS interval_s
    FROM td_messages
    WHERE msg_type = 'CT' AND time >= $view_start
),

usual_intervals AS (
    SELECT
        area_id,
        quantile_disc(interval_s, 0.5) AS heartbeat_s
    FROM heartbeats
    GROUP BY area_id
    HAVING count(interval_s) >= $fewest_heartbeats
),

feed_minutes AS (
    SELECT
        'td' AS feed,
        minute,
        min(first_s) AS first_s,
        max(last_s) AS last_s,
        sum(sum(messages)) OVER (ORDER BY minute) AS so_far
    FROM area_minutes
    GROUP BY minute
    UNION ALL BY NAME
    SELECT
        'trust' AS feed,
        epoch_ms(time) // 60000 AS minute,
        min(epoch(time)) AS first_s,
        max(epoch(time)) AS last_s
    FROM trust_reports
    WHERE time >= $view_start AND time < $day_end
    GROUP BY minute
    UNION ALL BY NAME
    -- The ends of the view, so that a recording that starts late or stops early leaves a silence too.
    SELECT
        f.feed,
        e.edge_s AS first_s,
        e.edge_s AS last_s
    FROM (VALUES ('td'), ('trust')) AS f (feed)
    CROSS JOIN (VALUES (epoch($view_start)), (epoch($day_end))) AS e (edge_s)
),

feed_silences AS (
    SELECT
        feed,
        last_s AS start_s,
        lead(first_s) OVER (PARTITION BY feed ORDER BY first_s, last_s) AS end_s
    FROM feed_minutes
    QUALIFY end_s - start_s >= $shortest_gap_s * if(feed = 'td', 1, $trust_gap_factor)
),

due AS (
    SELECT
        departure_s AS time_s,
        count(*) AS calls
    FROM stanox_calls
    GROUP BY departure_s
),

feed_outages AS (
    SELECT s.*
    FROM feed_silences AS s
    WHERE coalesce(
        if(
            s.feed = 'td',
            s.end_s - s.start_s >= (SELECT $missed_heartbeats * min(p.heartbeat_s) FROM usual_intervals AS p),
            NULL
        ),
        (s.start_s <= epoch($day_start) AND s.end_s >= epoch($day_end))
        OR NOT EXISTS (SELECT 1 FROM due)
        OR $missed_messages <= (
            SELECT sum(d.calls) FROM due AS d
            WHERE d.time_s > s.start_s AND d.time_s < s.end_s
        )
    )
),

feed_ends AS (
    SELECT unnest([min(first_s), max(last_s)]) AS edge_s
    FROM area_minutes
),

-- Each describer's minutes, closed by the feed's first and last so that one that never comes back is seen.
marks AS (
    SELECT
        a.area_id,
        a.first_s,
        a.last_s,
        f.so_far,
        a.messages
    FROM area_minutes AS a
    INNER JOIN feed_minutes AS f ON a.minute = f.minute AND f.feed = 'td'
    UNION ALL
    SELECT
        p.area_id,
        e.edge_s AS first_s,
        e.edge_s AS last_s,
        NULL AS so_far,
        0 AS messages
    FROM usual_intervals AS p
    CROSS JOIN feed_ends AS e
),

area_silences AS (
    SELECT
        area_id,
        last_s AS start_s,
        lead(first_s) OVER onward AS end_s,
        sum(messages) OVER (PARTITION BY area_id) / sum(messages) OVER () AS share,
        (lead(so_far) OVER onward - so_far) * share AS missed
    FROM marks
    WINDOW onward AS (PARTITION BY area_id ORDER BY first_s, last_s, so_far)
    QUALIFY end_s - start_s >= $shortest_gap_s
),

area_outages AS (
    SELECT
        'td' AS feed,
        s.area_id,
        s.start_s,
        s.end_s
    FROM area_silences AS s
    LEFT JOIN usual_intervals AS p ON s.area_id = p.area_id
    LEFT JOIN feed_outages AS f ON f.feed = 'td' AND s.start_s <= f.start_s AND s.end_s >= f.end_s
    GROUP BY s.area_id, s.start_s, s.end_s, s.missed, p.heartbeat_s
    -- What the whole feed missed is not held against the describer.
    HAVING
        s.end_s - s.start_s - coalesce(sum(f.end_s - f.start_s), 0)
        >= greatest($shortest_gap_s, $missed_heartbeats * p.heartbeat_s)
        AND (p.heartbeat_s IS NOT NULL OR s.missed >= $missed_area_messages)
),

outages AS (
    SELECT * FROM area_outages
    UNION ALL BY NAME
    SELECT * FROM feed_outages
)

SELECT
    feed,
    area_id,
    greatest(to_timestamp(start_s), $day_start) AS start_time,
    least(to_timestamp(end_s), $day_end) AS end_time
FROM outages
WHERE end_time > start_time
