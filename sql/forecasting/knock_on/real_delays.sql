-- Each initial delay, placed on an edge of its train's run, with its label: the first-order knock-on.
-- A train with no schedule has no edges, and its `seq` is null.
WITH delays AS (
    SELECT
        *,
        hash(train_id) AS train,
        epoch(start_time)::BIGINT AS onset_s,
        round(primary_minutes * 60) AS primary_s,
        -- A wait is blamed on its train's largest loss, so a small one beside a large gets little.
        max(primary_s) OVER (losses RANGE UNBOUNDED PRECEDING EXCLUDE CURRENT ROW) AS earlier_loss_s,
        max(primary_s) OVER (losses RANGE BETWEEN 1 FOLLOWING AND UNBOUNDED FOLLOWING) AS later_loss_s
    FROM initial_delays
    WHERE service_date BETWEEN $first AND $last
    WINDOW losses AS (PARTITION BY train ORDER BY onset_s)
),

labels AS (
    SELECT
        delay_id,
        sum(delay_s) / 60 AS minutes
    FROM knock_on
    WHERE service_date BETWEEN $first AND $last AND depth = 1
    GROUP BY delay_id
),

places AS (
    SELECT
        d.delay_id,
        arg_min(e.seq, (e.tiploc IS DISTINCT FROM d.tiploc, abs(e.start_s - d.onset_s), e.seq)) AS seq
    FROM delays AS d
    INNER JOIN booked_edges AS e ON d.train = e.train
    GROUP BY d.delay_id
),

calls AS (
    SELECT
        hash(train_id) AS train,
        seq,
        epoch(actual_departure)::BIGINT AS departed_s,
        unnest([epoch(actual_arrival), epoch(actual_departure)])::BIGINT AS actual_s,
        actual_s - unnest([epoch(planned_arrival), epoch(planned_departure)])::BIGINT AS late_s
    FROM train_calls
    WHERE service_date BETWEEN $first AND $last
),

before AS (
    SELECT
        d.delay_id,
        arg_max(c.late_s, (c.actual_s, c.seq, c.late_s)) AS late_s,
        bool_or(c.seq = p.seq AND c.departed_s < d.onset_s) AS under_way
    FROM delays AS d
    INNER JOIN places AS p ON d.delay_id = p.delay_id
    INNER JOIN calls AS c ON d.train = c.train AND d.onset_s > c.actual_s
    GROUP BY d.delay_id
)

SELECT
    row_number() OVER (ORDER BY d.service_date, d.onset_s, d.delay_id) AS delay,
    d.service_date,
    d.delay_id,
    d.train_id,
    d.train,
    p.seq,
    d.onset_s,
    d.primary_s,
    coalesce(b.under_way, FALSE) AS under_way,
    coalesce(b.late_s, 0) AS was_late_s,
    coalesce(d.earlier_loss_s, 0) AS earlier_loss_s,
    coalesce(d.later_loss_s, 0) AS later_loss_s,
    coalesce(l.minutes, 0) AS actual_minutes
FROM delays AS d
LEFT JOIN places AS p ON d.delay_id = p.delay_id
LEFT JOIN before AS b ON d.delay_id = b.delay_id
LEFT JOIN labels AS l ON d.delay_id = l.delay_id
ORDER BY delay
