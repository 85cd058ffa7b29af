-- The reports of the trains in view. Trains go by a hash of their id.
SELECT
    hash(r.train_id) AS train,
    r.call_seq,
    r.stanox,
    r.event = 'departure' AS departs,
    r.terminated,
    epoch_ms(r.time) // 1000 AS time_s
FROM trust_reports AS r
SEMI JOIN known_trains AS t ON hash(r.train_id) = t.train
