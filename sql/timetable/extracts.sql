-- The headers of the extracts that could make up the day's timetable.
SELECT
    *,
    true AS is_full
FROM full_extracts
UNION ALL BY NAME
SELECT
    *,
    false AS is_full
FROM update_extracts
