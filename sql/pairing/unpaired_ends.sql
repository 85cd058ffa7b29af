-- The origins and destinations that no association accounts for, numbered in time order at each place.
-- A portion that joins ends as part of the main train, and one that divides began as part of it.
WITH accounted AS (
    SELECT
        train_id,
        TRUE AS ends
    FROM associated_stops
    WHERE kind <> 'divide'
    UNION
    SELECT
        next_train_id AS train_id,
        FALSE AS ends
    FROM associated_stops
    WHERE kind <> 'join'
)

SELECT
    s.*,
    epoch(coalesce(s.planned_arrival, s.planned_departure))::BIGINT AS planned_s,
    epoch(if(s.ends, s.actual_arrival, s.actual_departure))::BIGINT AS actual_s,
    beyond.easting_m - here.easting_m AS east_m,
    beyond.northing_m - here.northing_m AS north_m,
    row_number() OVER (ORDER BY s.tiploc, planned_s, s.starts, s.train_id) AS train_end
FROM stock_stops AS s
ANTI JOIN accounted AS a ON s.train_id = a.train_id AND s.ends = a.ends
LEFT JOIN locations AS here ON s.tiploc = here.tiploc
LEFT JOIN locations AS beyond ON s.beyond_tiploc = beyond.tiploc
WHERE (s.starts OR s.ends) AND planned_s IS NOT NULL
