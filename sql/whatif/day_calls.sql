-- Those trains' timing points, numbered from 0, with times in seconds from the start of the blockage.
WITH placed AS (
    SELECT
        train_id,
        call_seq,
        min(distance_m) AS distance_m
    FROM path_points
    WHERE kind = 'planned' AND call_seq IS NOT NULL
    GROUP BY train_id, call_seq
)

SELECT
    (row_number() OVER (ORDER BY t.train, c.seq) - 1)::INTEGER AS call,
    t.train,
    c.seq,
    c.tiploc,
    (dense_rank() OVER (ORDER BY c.tiploc) - 1)::INTEGER AS location,
    c.planned_arrival,
    c.planned_departure,
    (epoch(coalesce(c.planned_arrival, c.planned_departure)) - $start_s)::INTEGER AS arrival,
    (epoch(coalesce(c.planned_departure, c.planned_arrival)) - $start_s)::INTEGER AS departure,
    coalesce(c.stops, FALSE) AS stops,
    coalesce(c.allowance_s, 0) AS allowance,
    coalesce(placed.distance_m, -1) AS distance,
    coalesce(host.train, -1) AS host
FROM train_calls AS c
INNER JOIN day_trains AS t ON c.train_id = t.train_id
LEFT JOIN placed ON c.train_id = placed.train_id AND c.seq = placed.call_seq
LEFT JOIN day_trains AS host ON c.coupled_to = host.train_id
WHERE coalesce(c.planned_arrival, c.planned_departure) IS NOT NULL
ORDER BY call
