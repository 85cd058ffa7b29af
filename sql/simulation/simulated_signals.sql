-- The signals on the simulated trains' planned paths, in no order. A hash stands for the name, to save time.
SELECT
    t.train,
    p.seq,
    hash(p.place_id) AS signal,
    p.distance_m AS distance,
    (epoch_ms(p.departure_time) // 1000 - $start_s)::INTEGER AS time
FROM path_points AS p
INNER JOIN simulated_trains AS t ON p.train_id = t.train_id
WHERE p.kind = 'planned' AND p.place_id IS NOT NULL
