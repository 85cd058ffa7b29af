-- The timing points and predicted signals of each train in running order, with what is known of its running.
WITH points AS (
    SELECT
        c.train,
        c.seq AS leg,
        0 AS seq,
        c.seq AS call_seq,
        c.place,
        c.arrival_s AS arrival,
        c.departure_s AS departure,
        t.arrival_s AS likely_arrival,
        t.departure_s AS likely_departure,
        t.reported AS call_reported,
        c.stops,
        c.reverses,
        c.line,
        booked_calls.cancelled,
        booked_calls.coupled_to IS NOT NULL AS coupled
    FROM call_places AS c
    INNER JOIN likely_times AS t ON c.train_id = t.train_id AND c.seq = t.seq
    INNER JOIN booked_calls ON c.train_id = booked_calls.train_id AND c.seq = booked_calls.seq
    UNION ALL BY NAME
    SELECT
        train,
        call_seq AS leg,
        seq,
        place,
        time_s AS arrival,
        time_s AS departure,
        passed
    FROM planned_passes
)

SELECT
    p.train AS journey,
    p.leg,
    p.seq,
    p.place,
    coalesce(p.call_seq, 0) AS call_seq,
    p.arrival,
    p.departure,
    p.call_seq IS NOT NULL AS firm,
    coalesce(p.stops, false) AS stops,
    coalesce(p.reverses, false) AS reverses,
    coalesce(p.line, 0) AS line,
    coalesce(p.passed, true) AS passed,
    false AS reported,
    p.likely_arrival,
    p.likely_departure,
    coalesce(p.call_reported, false) AS call_reported,
    coalesce(p.cancelled, false) AS cancelled,
    coalesce(p.coupled, false) AS coupled,
    runs.planned,
    runs.ran
FROM points AS p
INNER JOIN runs ON p.train = runs.train
