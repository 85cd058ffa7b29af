-- Where and when each train should be: its reports, and its other calls moved by the lateness last reported.
WITH reports AS (
    SELECT
        train,
        call_seq,
        stanox,
        min(time_s) AS arrival_s,
        max(time_s) AS departure_s,
        bool_or(departs) AS departed
    FROM recent_reports
    GROUP BY train, call_seq, stanox, if(call_seq IS NULL, time_s, NULL)
),

calls AS (
    SELECT
        t.train,
        c.seq,
        coalesce(r.stanox, c.stanox) AS stanox,
        c.arrival_s,
        c.departure_s,
        r.departure_s - if(r.departed, c.departure_s, c.arrival_s) AS late_s,
        r.arrival_s AS reported_s
    FROM stanox_calls AS c
    INNER JOIN known_trains AS t ON hash(c.train_id) = t.train
    LEFT JOIN reports AS r ON t.train = r.train AND c.seq = r.call_seq
    WHERE c.seq BETWEEN t.first_seq AND coalesce(t.last_seq, c.seq)
),

shifted AS (
    SELECT
        *,
        coalesce(
            last_value(late_s IGNORE NULLS) OVER (journey ROWS UNBOUNDED PRECEDING),
            first_value(late_s IGNORE NULLS) OVER (journey ROWS BETWEEN CURRENT ROW AND UNBOUNDED FOLLOWING),
            0
        ) AS shift_s
    FROM calls
    WINDOW journey AS (PARTITION BY train ORDER BY seq, late_s)
)

SELECT
    train,
    stanox,
    coalesce(reported_s, arrival_s + shift_s) AS arrival_s,
    departure_s + shift_s AS departure_s,
    reported_s IS NOT NULL AS reported
FROM shifted
UNION ALL
SELECT
    train,
    stanox,
    arrival_s,
    departure_s,
    TRUE AS reported
FROM reports
WHERE call_seq IS NULL
UNION ALL
SELECT
    t.train,
    t.origin_stanox AS stanox,
    epoch(t.origin_time) AS arrival_s,
    epoch(t.origin_time) AS departure_s,
    FALSE AS reported
FROM known_trains AS t
WHERE t.unplanned AND t.last_seq IS NULL AND t.origin_time IS NOT NULL
