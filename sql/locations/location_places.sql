-- One point for each TIPLOC: a pin, else its own listed point, else that of a place with the same STANOX.
WITH named AS (
    SELECT
        tiploc,
        stanox,
        crs,
        name,
        1 AS source_rank
    FROM location_codes
    UNION ALL
    SELECT
        tiploc,
        stanox,
        crs,
        regexp_replace(name, ' Rail Station$', '') AS name,
        2 AS source_rank
    FROM location_points
    UNION ALL BY NAME
    SELECT code AS tiploc
    FROM overrides
    WHERE kind = 'location'
),

codes AS (
    SELECT
        tiploc,
        arg_min(stanox, (source_rank, stanox)) AS stanox,
        arg_min(crs, (source_rank, crs)) AS crs,
        arg_min(name, (-source_rank, name)) AS name  -- CORPUS names are in capitals, with remarks
    FROM named
    WHERE tiploc IS NOT NULL
    GROUP BY tiploc
),

stanox_points AS (
    SELECT
        coalesce(p.stanox, codes.stanox) AS stanox,
        p.easting_m,
        p.northing_m
    FROM location_points AS p
    LEFT JOIN codes ON p.tiploc = codes.tiploc
),

offered AS (
    SELECT
        tiploc,
        easting_m,
        northing_m,
        1 AS preference
    FROM pinned_locations
    UNION ALL
    SELECT
        tiploc,
        easting_m,
        northing_m,
        2 AS preference
    FROM location_points
    UNION ALL
    SELECT
        codes.tiploc,
        s.easting_m,
        s.northing_m,
        3 AS preference
    FROM codes
    INNER JOIN stanox_points AS s ON codes.stanox = s.stanox
),

-- Where lists disagree, the point nearest their median is one that somebody really gave.
scattered AS (
    SELECT
        *,
        abs(easting_m - median(easting_m) OVER alike)
        + abs(northing_m - median(northing_m) OVER alike) AS stray_m
    FROM offered
    WHERE easting_m IS NOT NULL AND northing_m IS NOT NULL
    WINDOW alike AS (PARTITION BY tiploc, preference)
)

SELECT
    codes.*,
    CASE s.preference WHEN 1 THEN 'override' WHEN 2 THEN 'tiploc' WHEN 3 THEN 'stanox' END AS method,
    s.easting_m,
    s.northing_m
FROM codes
LEFT JOIN scattered AS s ON codes.tiploc = s.tiploc
QUALIFY
    row_number() OVER (PARTITION BY codes.tiploc ORDER BY s.preference, s.stray_m, s.easting_m, s.northing_m)
    = 1
ORDER BY codes.tiploc
