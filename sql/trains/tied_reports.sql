-- Each report with the step that gave rise to it, and its call. An unplanned train's calls are its visits:
-- reports in a row at one place.
WITH numbered AS (
    SELECT
        r.* EXCLUDE (train_id, service_date, planned_time),
        hash(r.train_id) AS train,
        t.train_id IS NULL AS unplanned,
        row_number() OVER (
            PARTITION BY hash(r.train_id)
            ORDER BY r.time, r.call_seq, r.planned_time, r.event = 'departure', hash(r.stanox)
        ) AS seq
    FROM trust_reports AS r
    LEFT JOIN scheduled_trains AS t ON r.train_id = t.train_id
),

-- A step for the other event at that place will do, as TRUST reports a pass as either.
pairs AS (
    SELECT
        r.train,
        r.seq,
        s.step_seq,
        s.time_s,
        s.event = r.event AS same_event,
        abs(s.time_s - epoch(r.time)) AS error_s,
        -- The fractions only break ties.
        error_s + if(same_event, 0, $report_window_s)
        + coalesce(s.step_seq, 0) / 1e6 + (s.time_s - epoch(r.time)) / 1e9 AS cost
    FROM numbered AS r
    INNER JOIN td_timings AS s ON r.train = s.train AND r.stanox = s.stanox
    WHERE error_s <= $report_window_s
),

ties AS (
    SELECT
        train,
        seq,
        arg_min(step_seq, cost) AS step_seq,
        arg_min(time_s, cost) FILTER (same_event) AS step_s
    FROM pairs
    GROUP BY train, seq
),

arrivals AS (
    SELECT
        r.train,
        r.seq,
        coalesce(r.stanox <> lag(r.stanox) OVER (PARTITION BY r.train ORDER BY r.seq), TRUE) AS moved
    FROM numbered AS r
    SEMI JOIN stanox_points AS p ON r.stanox = p.stanox
    WHERE r.unplanned
),

visits AS (
    SELECT
        train,
        seq,
        sum(moved::INTEGER) OVER (PARTITION BY train ORDER BY seq)::INTEGER AS call_seq
    FROM arrivals
)

SELECT
    r.* REPLACE (coalesce(r.call_seq, v.call_seq) AS call_seq),
    t.step_seq,
    t.step_s
FROM numbered AS r
LEFT JOIN ties AS t ON r.train = t.train AND r.seq = t.seq
LEFT JOIN visits AS v ON r.train = v.train AND r.seq = v.seq
