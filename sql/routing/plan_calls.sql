-- The timing points of each train in running order, with what is known of its running.
SELECT
    c.train AS journey,
    c.seq AS leg,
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
    c.platform,
    coalesce(train_calls.cancelled, FALSE) AS cancelled,
    coalesce(train_calls.resumes, FALSE) AS resumes,
    train_calls.coupled_to IS NOT NULL AS coupled
FROM call_places AS c
INNER JOIN likely_times AS t ON c.train_id = t.train_id AND c.seq = t.seq
INNER JOIN train_calls ON c.train_id = train_calls.train_id AND c.seq = train_calls.seq
ORDER BY journey, leg
