-- The actual arrival and departure at each call. A report that is tied to a step takes that step's finer time,
-- unless it is a correction. Where TRUST has no report, a step gives the time alone.
WITH reported AS (
    SELECT
        train_id,
        call_seq AS seq,
        event,
        if(corrected OR step_s IS NULL, epoch(time), step_s) AS time_s,
        if(corrected OR step_s IS NULL, 'trust', 'td') AS source
    FROM tied_reports
    WHERE call_seq IS NOT NULL
    -- Of several reports, the first arrival and the last departure enclose the stay.
    QUALIFY row_number() OVER (
        PARTITION BY train_id, call_seq, event
        ORDER BY corrected DESC, if(event = 'arrival', tied_reports.seq, -tied_reports.seq)
    ) = 1
),

spare AS (
    SELECT s.*
    FROM train_sightings AS s
    ANTI JOIN tied_reports AS r
        ON s.train_id = r.train_id AND s.step_seq = r.step_seq AND s.stanox = r.stanox AND s.event = r.event
),

offered AS (
    SELECT
        s.*,
        c.seq,
        s.time_s - if(s.event = 'arrival', c.arrival_s, c.departure_s) AS late_s
    FROM spare AS s
    INNER JOIN day_calls AS c ON s.train_id = c.train_id AND s.stanox = c.stanox
),

-- Where a train has several calls at one STANOX, the step goes to the one that suits its usual lateness.
nearest AS (
    SELECT
        *,
        abs(late_s - median(late_s) OVER (PARTITION BY train_id)) AS stray_s
    FROM offered
),

stepped AS (
    SELECT *
    FROM nearest
    QUALIFY row_number() OVER (PARTITION BY train_id, step_seq, stanox, event ORDER BY stray_s, seq, time_s) = 1
),

events AS (
    SELECT * FROM reported
    UNION ALL
    SELECT
        s.train_id,
        s.seq,
        s.event,
        if(s.event = 'arrival', min(s.time_s), max(s.time_s)) AS time_s,
        'td' AS source
    FROM stepped AS s
    ANTI JOIN reported AS r ON s.train_id = r.train_id AND s.seq = r.seq AND s.event = r.event
    GROUP BY s.train_id, s.seq, s.event
)

SELECT
    train_id,
    seq,
    min(time_s) FILTER (event = 'arrival') AS arrival_s,
    min(source) FILTER (event = 'arrival') AS arrival_source,
    min(time_s) FILTER (event = 'departure') AS departure_s,
    min(source) FILTER (event = 'departure') AS departure_source
FROM events
GROUP BY train_id, seq
