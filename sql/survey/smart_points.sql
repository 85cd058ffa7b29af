-- What SMART says of where each berth is. A step happens at the signal of its from-berth, `offset_s` before
-- the train is at the location, so that signal is `ahead_m` past it; the to-berth's is a block further on,
-- unless the train is arriving, when it is usually the one at the end of the platform.
WITH listed_points AS (
    SELECT
        stanox,
        easting_m,
        northing_m,
        (method != 'override', crs IS NULL, tiploc) AS preference
    FROM locations
    UNION ALL
    SELECT
        stanox,
        easting_m,
        northing_m,
        (TRUE, TRUE, NULL) AS preference
    FROM location_points
),

points AS (
    SELECT *
    FROM listed_points
    WHERE easting_m IS NOT NULL AND northing_m IS NOT NULL
    QUALIFY row_number() OVER (PARTITION BY stanox ORDER BY preference, easting_m, northing_m) = 1
),

ends AS (
    SELECT
        area_id,
        stanox,
        from_berth AS berth,
        -$speed_m_s * coalesce(offset_s, 0) AS ahead_m,
        $least_spread_m + $speed_m_s * abs(coalesce(offset_s, 0)) AS spread_m
    FROM smart_steps
    UNION ALL
    SELECT
        area_id,
        stanox,
        to_berth AS berth,
        if(event IN ('A', 'C'), $platform_end_m, $block_m) AS ahead_m,
        if(event IN ('A', 'C'), $arrival_spread_m, $block_spread_m) AS spread_m
    FROM smart_steps
)

SELECT
    b.node,
    b.area,
    b.area_id,
    p.easting_m,
    p.northing_m,
    e.ahead_m,
    e.spread_m
FROM ends AS e
INNER JOIN known_berths AS b ON e.area_id = b.area_id AND e.berth = b.berth
INNER JOIN points AS p ON e.stanox = p.stanox
WHERE b.pseudo IS NULL
QUALIFY row_number() OVER (PARTITION BY b.node, e.stanox ORDER BY e.spread_m, e.ahead_m) = 1
ORDER BY b.node, e.spread_m, p.easting_m, p.northing_m
