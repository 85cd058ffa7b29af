-- The signals on those trains' planned paths, in no order.
WITH signal_numbers AS (
    SELECT
        place_id,
        (row_number() OVER (ORDER BY place_id) - 1)::INTEGER AS signal
    FROM path_points
    WHERE kind = 'planned' AND place_id IS NOT NULL
    GROUP BY place_id
)

SELECT
    t.train,
    p.seq,
    n.signal,
    p.distance_m AS distance,
    (epoch_ms(p.departure_time) // 1000 - $start_s)::INTEGER AS time
FROM path_points AS p
INNER JOIN day_trains AS t ON p.train_id = t.train_id
INNER JOIN signal_numbers AS n ON p.place_id = n.place_id
WHERE p.kind = 'planned'
