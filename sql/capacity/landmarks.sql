-- The places to name sections after: the day's stations, or where there are none, its timing points.
WITH served AS (
    SELECT
        tiploc,
        count(public_arrival) > 0 AS station
    FROM train_calls
    GROUP BY tiploc
)

SELECT
    coalesce(l.name, l.tiploc) AS name,
    l.easting_m,
    l.northing_m
FROM locations AS l
INNER JOIN served ON l.tiploc = served.tiploc
WHERE l.easting_m IS NOT NULL
QUALIFY served.station = max(served.station) OVER ()
ORDER BY l.tiploc
