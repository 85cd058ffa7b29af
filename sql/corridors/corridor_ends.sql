-- The places at which a corridor may end, in order of rank. The stations and junctions in the day's timetable
-- come before the depots and yards where its trains start or end. With no timetable, the listed stations do.
WITH served AS (
    SELECT
        tiploc,
        count(public_arrival) > 0 AS advertised,
        bool_or(planned_arrival IS NULL OR planned_departure IS NULL) AS terminal
    FROM train_calls
    GROUP BY tiploc
)

SELECT
    l.tiploc,
    n.name,
    coalesce(l.crs, l.tiploc) AS code,
    s.advertised IS TRUE OR (l.crs IS NOT NULL AND l.name <> upper(l.name)) IS TRUE AS station,
    station OR n.name ILIKE '%junction%' OR regexp_matches(l.tiploc, 'JC?N?$') AS through,
    l.easting_m,
    l.northing_m
FROM locations AS l
INNER JOIN place_names AS n ON l.tiploc = n.tiploc
LEFT JOIN served AS s ON l.tiploc = s.tiploc
WHERE l.easting_m IS NOT NULL AND if(s.terminal IS NULL, station AND NOT $has_plan, through OR s.terminal)
ORDER BY station DESC, through DESC, l.tiploc ASC
