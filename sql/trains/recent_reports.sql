-- The reports of the trains in view, numbered in no particular order.
SELECT
    row_number() OVER () AS report,
    r.train_id,
    r.call_seq,
    r.stanox,
    r.event,
    r.terminated,
    epoch_ms(r.time) // 1000 AS time_s
FROM trust_reports AS r
SEMI JOIN known_trains AS t ON r.train_id = t.train_id
