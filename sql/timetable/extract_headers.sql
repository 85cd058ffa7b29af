-- The headers of the extracts that could make up the day's timetable.
SELECT
    *,
    TRUE AS is_full
FROM full_extracts
UNION ALL BY NAME
SELECT
    *,
    FALSE AS is_full
FROM update_extracts
