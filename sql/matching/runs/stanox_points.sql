-- A rough position and a name for each STANOX.
SELECT
    stanox,
    arg_min(tiploc, (easting_m IS NULL, crs IS NULL, tiploc)) AS tiploc,
    median(easting_m) AS easting_m,
    median(northing_m) AS northing_m
FROM locations
WHERE stanox IS NOT NULL
GROUP BY stanox
