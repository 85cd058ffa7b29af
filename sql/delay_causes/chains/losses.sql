-- Each loss of time: a wait on a known train, or what is left of each hold that nothing explains.
-- They are numbered in the order that they ended, so a cause always has a lower number than its effect.
WITH explained AS (
    SELECT
        hold,
        sum(end_s - start_s)::BIGINT AS waited_s,
        max(end_s) AS last_wait_s
    FROM waits
    GROUP BY hold
),

remainders AS (
    SELECT
        h.hold,
        h.exit_s - h.due_s - coalesce(e.waited_s, 0) AS lost_s,
        if(e.last_wait_s + lost_s = h.exit_s, e.last_wait_s, h.due_s) AS start_s,
        h.exit_s AS end_s
    FROM holds AS h
    LEFT JOIN explained AS e ON h.hold = e.hold
    WHERE lost_s >= $initial_delay_s + if(h.evidence = 'td', 0, $rounding_s)
),

together AS (
    SELECT * FROM remainders
    UNION ALL BY NAME
    SELECT
        w.*,
        w.end_s - w.start_s AS lost_s
    FROM waits AS w
    SEMI JOIN trains_about AS k ON w.by_train = k.train
),

on_time AS (
    SELECT
        train,
        there_s
    FROM call_timings
    WHERE reported_lateness_s <= if(dropped_s > 0, $rounding_s, 0)
)

SELECT
    row_number() OVER (ORDER BY l.end_s, l.start_s, l.hold, l.by_train) - 1 AS loss,
    l.*,
    h.* EXCLUDE (hold, due_s, exit_s),
    c.there_s AS recovered_s
FROM together AS l
INNER JOIN holds AS h ON l.hold = h.hold
ASOF LEFT JOIN on_time AS c ON h.train = c.train AND l.end_s + $rounding_s < c.there_s
