-- The actual arrival and departure at each call. A report that is tied to a step takes that step's finer
-- time, unless it is a correction. Where TRUST has no report, a step gives the time alone.
WITH offered AS (
    SELECT
        s.*,
        c.seq,
        s.time_s - if(s.event = 'arrival', c.arrival_s, c.departure_s) AS late_s
    FROM td_timings AS s
    ANTI JOIN tied_reports AS r
        ON s.train = r.train AND s.step_seq = r.step_seq AND s.stanox = r.stanox AND s.event = r.event
    INNER JOIN day_calls AS c ON s.train = c.train AND s.stanox = c.stanox
),

usual AS (
    SELECT
        train,
        median(late_s) AS late_s
    FROM offered
    GROUP BY train
),

events AS (
    SELECT
        train,
        call_seq AS seq,
        event,
        if(corrected OR step_s IS NULL, epoch(time), step_s) AS time_s,
        NOT corrected AND step_s IS NOT NULL AS from_td,
        if(corrected, 0, 1) AS preference
    FROM tied_reports
    WHERE call_seq IS NOT NULL
    UNION ALL
    -- Where a train has several calls at one STANOX, the step goes to the one that suits its usual lateness.
    SELECT
        o.train,
        arg_min(o.seq, abs(o.late_s - u.late_s) + o.seq / 1e6) AS seq,
        o.event,
        o.time_s,
        TRUE AS from_td,
        2 AS preference
    FROM offered AS o
    INNER JOIN usual AS u ON o.train = u.train
    GROUP BY o.train, o.stanox, o.event, o.time_s
),

-- Among equals, the first arrival and the last departure enclose the stay.
costed AS (
    SELECT
        *,
        preference * 1e10 + if(event = 'arrival', time_s, -time_s) - if(from_td, 1e-4, 0) AS cost
    FROM events
)

SELECT
    train,
    seq,
    arg_min(time_s, cost) FILTER (event = 'arrival') AS arrival_s,
    arg_min(time_s, cost) FILTER (event = 'departure') AS departure_s,
    CASE arg_min(from_td, cost) FILTER (event = 'arrival') WHEN TRUE THEN 'td' WHEN FALSE THEN 'trust' END
        AS arrival_source,
    CASE arg_min(from_td, cost) FILTER (event = 'departure') WHEN TRUE THEN 'td' WHEN FALSE THEN 'trust' END
        AS departure_source
FROM costed
GROUP BY train, seq
