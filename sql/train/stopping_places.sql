-- The places where one train stops, or any, with the most important first. Where trains start and end counts
-- for more, and a station comes before a siding.
WITH served AS (
    SELECT
        tiploc,
        count(public_arrival) > 0 AS advertised,
        sum(if(planned_arrival IS NULL OR planned_departure IS NULL, $terminus_calls, 1)) AS weight
    FROM train_calls
    WHERE stops AND coalesce(train_id = $train_id, TRUE)
    GROUP BY tiploc
)

SELECT
    coalesce(l.name, l.tiploc) AS name,
    arg_max(l.easting_m, (served.weight, l.tiploc)) AS x,
    arg_max(l.northing_m, (served.weight, l.tiploc)) AS y
FROM served
INNER JOIN locations AS l ON served.tiploc = l.tiploc
WHERE l.easting_m IS NOT NULL
GROUP BY coalesce(l.name, l.tiploc)
ORDER BY bool_or(served.advertised) DESC, sum(served.weight) DESC, name ASC
