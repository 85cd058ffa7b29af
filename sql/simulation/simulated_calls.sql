-- The simulated trains' timing points, numbered from 0, with times in seconds from the blockage's start.
WITH placed AS (
    SELECT
        t.train,
        p.call_seq,
        p.distance_m
    FROM path_points AS p
    INNER JOIN simulated_trains AS t ON p.train_id = t.train_id
    WHERE p.kind = 'planned' AND p.call_seq IS NOT NULL
),

in_order AS (
    SELECT
        t.train,
        c.seq,
        c.tiploc,
        hash(c.tiploc) AS location,
        c.planned_arrival,
        c.planned_departure,
        (epoch_ms(coalesce(c.planned_arrival, c.planned_departure)) // 1000 - $start_s)::INTEGER AS arrival,
        (epoch_ms(coalesce(c.planned_departure, c.planned_arrival)) // 1000 - $start_s)::INTEGER AS departure,
        coalesce(c.stops, FALSE) AS stops,
        coalesce(c.reverses, FALSE) AS reverses,
        -- A number of 16 bits, to be packed into one key with its place and track.
        if(c.platform IS NULL, 0, hash(c.platform) % 65535 + 1)::INTEGER AS platform,
        coalesce(c.allowance_s, 0) AS allowance,
        coalesce(placed.distance_m, -1) AS distance,
        coalesce(host.train, -1) AS host
    FROM train_calls AS c
    INNER JOIN simulated_trains AS t ON c.train_id = t.train_id
    LEFT JOIN placed ON t.train = placed.train AND c.seq = placed.call_seq
    LEFT JOIN simulated_trains AS host ON c.coupled_to = host.train_id
    WHERE coalesce(c.planned_arrival, c.planned_departure) IS NOT NULL
    ORDER BY t.train, c.seq
)

SELECT
    (row_number() OVER () - 1)::INTEGER AS call,
    *
FROM in_order
