-- Each TIPLOC's STANOX: from the timetable's own records, else CORPUS, else a coordinate list.
WITH latest AS (
    SELECT t.*
    FROM extract_tiplocs AS t
    INNER JOIN applied_extracts AS e ON t.extract_id = e.extract_id
    QUALIFY row_number() OVER (PARTITION BY t.tiploc ORDER BY e.turn DESC, t.position DESC) = 1
),

offered AS (
    SELECT
        tiploc,
        stanox,
        1 AS preference
    FROM latest
    WHERE NOT deleted
    UNION ALL
    SELECT
        tiploc,
        stanox,
        2 AS preference
    FROM location_codes
    UNION ALL
    SELECT
        tiploc,
        stanox,
        3 AS preference
    FROM location_points
)

SELECT
    tiploc,
    first(stanox ORDER BY preference, stanox) AS stanox
FROM offered
WHERE stanox IS NOT NULL
GROUP BY tiploc
