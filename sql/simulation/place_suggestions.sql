-- The places on the track whose name or code is most like $place. Those in the day's timetable come first.
WITH candidates AS (
    SELECT
        coalesce(name || ' (' || tiploc || ')', tiploc) AS label,
        upper(name) AS name,
        upper(tiploc) AS code,
        stanox AS other_code,
        tiploc IN (SELECT c.tiploc FROM simulated_calls AS c) AS used
    FROM locations
    WHERE tiploc IN (SELECT t.tiploc FROM location_tracks AS t)
    UNION ALL
    SELECT
        'berth ' || area_id || ':' || berth AS label,
        NULL AS name,
        upper(area_id || ':' || berth) AS code,
        upper(berth) AS other_code,
        FALSE AS used
    FROM berths
    WHERE link_id IS NOT NULL
)

SELECT
    label,
    greatest(
        contains(name, $place)::DOUBLE,
        jaro_winkler_similarity(name, $place),
        jaro_winkler_similarity(code, $place),
        jaro_winkler_similarity(other_code, $place)
    ) + $timetabled_bonus * used::INTEGER AS likeness
FROM candidates
WHERE likeness >= $least_likeness
ORDER BY likeness DESC, label ASC
LIMIT $most_suggestions
