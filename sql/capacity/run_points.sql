-- The signals and timing points that a batch of trains passed, or were planned to.
SELECT
    b.train,
    p.seq,
    p.distance_m,
    epoch(p.arrival_time) AS arrival,
    epoch(p.departure_time) AS departure,
    p.place_id IS NOT NULL AS signal,
    departure - arrival >= $layover_s AS layover
FROM path_points AS p
INNER JOIN batch_trains AS b ON p.train_id = b.train_id
WHERE p.kind = $kind AND p.train_id BETWEEN $first_train_id AND $last_train_id
