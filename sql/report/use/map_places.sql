-- The places that the map can find, with the most important first. Where trains start and end weighs more.
-- Stations and junctions are labelled, or every place if none is known to be a station.
WITH mentions AS (
    SELECT
        tiploc,
        public_arrival IS NOT NULL AS advertised,
        if(stops, if(planned_arrival IS NULL OR planned_departure IS NULL, $terminus_calls, 1), 0) AS weight
    FROM train_calls
    UNION ALL
    SELECT
        unnest(string_split(corridor_id, '-')) AS tiploc,
        FALSE AS advertised,
        1 AS weight
    FROM corridors
),

served AS (
    SELECT
        tiploc,
        bool_or(advertised) AS station,
        sum(weight) AS weight
    FROM mentions
    GROUP BY tiploc
)

SELECT
    p.name,
    list_sort(list_distinct(list(lower(p.tiploc)) || list(lower(p.crs)))) AS codes,
    round(arg_max(p.easting_m, (s.weight, p.tiploc))) AS x,
    round(arg_max(p.northing_m, (s.weight, p.tiploc))) AS y,
    bool_or(s.station) AS is_station,
    is_station OR p.name ILIKE '%junction' OR NOT bool_or(is_station) OVER () AS labelled
FROM served AS s
INNER JOIN named_places AS p ON s.tiploc = p.tiploc
WHERE p.easting_m IS NOT NULL
GROUP BY p.name
ORDER BY is_station DESC, count(p.crs) > 0 DESC, sum(s.weight) DESC, p.name ASC
