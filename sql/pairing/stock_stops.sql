-- The stops at which stock can change trains. They are where each train began and ended as it ran, and where
-- it has an association. `beyond_tiploc` is the timing point after an origin, or before a destination.
WITH running AS (
    SELECT
        s.train_id,
        s.train_uid,
        s.service_date,
        s.operator,
        s.power_type,
        s.timing_load,
        s.speed_mph,
        t.hour_uncertain
    FROM scheduled_trains AS s
    LEFT JOIN trains AS t ON s.train_id = t.train_id
    WHERE coalesce(t.status NOT IN ('cancelled', 'as_required'), NOT s.as_required)
),

spans AS (
    SELECT
        c.train_id,
        min(c.seq) AS first_seq,
        max(c.seq) AS last_seq,
        arg_min(c.tiploc, c.seq, 2)[2] AS to_tiploc,
        arg_max(c.tiploc, c.seq, 2)[2] AS from_tiploc
    FROM scheduled_calls AS c
    ANTI JOIN train_calls AS m ON c.train_id = m.train_id AND c.seq = m.seq AND m.cancelled
    GROUP BY c.train_id
    HAVING last_seq > first_seq
),

meetings AS (
    SELECT
        unnest([train_id, other_train_id]) AS train_id,
        tiploc
    FROM associations
),

wanted AS (
    SELECT
        train_id,
        unnest([first_seq, last_seq]) AS seq
    FROM spans
    UNION
    SELECT
        c.train_id,
        c.seq
    FROM scheduled_calls AS c
    SEMI JOIN meetings AS m ON c.train_id = m.train_id AND c.tiploc = m.tiploc
)

SELECT
    r.*,
    c.seq,
    c.tiploc,
    c.platform,
    c.seq = s.first_seq AS starts,
    c.seq = s.last_seq AS ends,
    if(starts, s.to_tiploc, s.from_tiploc) AS beyond_tiploc,
    if(starts, NULL, c.planned_arrival) AS planned_arrival,
    if(ends, NULL, c.planned_departure) AS planned_departure,
    a.actual_arrival,
    a.actual_departure
FROM wanted AS w
INNER JOIN scheduled_calls AS c ON w.train_id = c.train_id AND w.seq = c.seq
INNER JOIN spans AS s ON w.train_id = s.train_id AND w.seq BETWEEN s.first_seq AND s.last_seq
INNER JOIN running AS r ON w.train_id = r.train_id
LEFT JOIN train_calls AS a ON w.train_id = a.train_id AND w.seq = a.seq AND r.hour_uncertain IS NOT TRUE
