-- Trains by corridor and hour. A train that is not timed where it enters is given an even speed over its leg.
SELECT
    c.start_place,
    c.end_place,
    to_timestamp(3600 * floor((p.from_s + c.share * (p.to_s - p.from_s)) / 3600)) AS hour_start,
    countif(NOT p.actual) AS planned,
    countif(p.actual) AS actual
FROM place_to_place AS p
INNER JOIN leg_cuts AS c ON p.from_place = c.from_place AND p.to_place = c.to_place
WHERE NOT p.coupled
GROUP BY ALL
