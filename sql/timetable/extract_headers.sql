-- The headers of the extracts that could make up the day's timetable.
WITH headers AS (
    SELECT
        *,
        TRUE AS is_full
    FROM full_extracts
    UNION ALL BY NAME
    SELECT
        *,
        FALSE AS is_full
    FROM update_extracts
)

SELECT
    extract_id,
    file,
    format,
    cut_time,
    reference,
    previous_reference,
    service_date,
    is_full
FROM headers
