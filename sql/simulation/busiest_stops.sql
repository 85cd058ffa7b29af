-- The placed timing points at which the simulated trains stop, with the busiest first.
SELECT
    coalesce(l.name, l.tiploc) AS name,
    l.easting_m,
    l.northing_m
FROM simulated_calls AS c
INNER JOIN locations AS l ON c.tiploc = l.tiploc
WHERE c.stops AND l.easting_m IS NOT NULL
GROUP BY l.tiploc, l.name, l.easting_m, l.northing_m
ORDER BY count(*) DESC, l.tiploc ASC
