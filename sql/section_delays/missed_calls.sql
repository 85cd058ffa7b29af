-- The advertised calls that a train is known to have missed, though they were not cancelled. It called at
-- another station instead, or was reported off its route there. No report is no evidence by itself, and least
-- of all at a station where no train is ever timed.
WITH calls AS NOT MATERIALIZED (
    SELECT
        *,
        coalesce(public_arrival, public_departure) IS NOT NULL AS advertised,
        coalesce(actual_departure, actual_arrival) AS left_at,
        coalesce(actual_arrival, actual_departure) AS reached_at
    FROM train_calls
),

silent_stations AS (
    SELECT tiploc
    FROM calls
    WHERE NOT cancelled
    GROUP BY tiploc
    HAVING count(left_at) = 0 AND count(*) >= $silent_calls
),

-- Each call of a train that left its route, between the times that it was last and next on its route.
bracketed AS (
    SELECT
        c.*,
        max(c.left_at) OVER (journey ROWS UNBOUNDED PRECEDING) AS last_seen,
        min(c.reached_at) OVER (journey ROWS BETWEEN CURRENT ROW AND UNBOUNDED FOLLOWING) AS next_seen
    FROM calls AS c
    SEMI JOIN train_reports AS r ON c.train_id = r.train_id AND r.off_route
    WINDOW journey AS (PARTITION BY c.train_id ORDER BY c.seq)
)

SELECT
    c.train_id,
    c.seq
FROM bracketed AS c
SEMI JOIN train_reports AS r
    ON c.train_id = r.train_id AND r.off_route AND c.last_seen < r.time AND c.next_seen > r.time
ANTI JOIN silent_stations AS q ON c.tiploc = q.tiploc
WHERE c.advertised AND c.left_at IS NULL AND c.cancelled IS NOT TRUE
UNION
SELECT
    c.train_id,
    c.seq
FROM calls AS c
LEFT JOIN locations AS booked ON c.tiploc = booked.tiploc
LEFT JOIN locations AS used ON c.moved_to = used.tiploc
WHERE
    c.advertised AND c.moved_to <> c.tiploc
    -- A large station has several timing points.
    AND (
        booked.crs = used.crs
        OR (booked.easting_m - used.easting_m) ** 2 + (booked.northing_m - used.northing_m) ** 2
        < $one_station_m ** 2
    ) IS NOT TRUE
