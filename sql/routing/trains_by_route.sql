-- The day's trains, numbered from 0 with those on one route together. They then fall in one batch, which
-- searches for their path once, and their rows compress against each other.
WITH routes AS (
    SELECT
        train_id,
        bit_xor(hash(seq, tiploc)) AS route
    FROM train_calls
    GROUP BY train_id
)

SELECT
    row_number() OVER (
        ORDER BY t.origin_tiploc, t.destination_tiploc, routes.route, t.planned_departure, t.train_id
    ) - 1 AS train,
    n.* EXCLUDE (train)
FROM numbered_trains AS n
INNER JOIN trains AS t ON n.train_id = t.train_id
LEFT JOIN routes ON n.train_id = routes.train_id
