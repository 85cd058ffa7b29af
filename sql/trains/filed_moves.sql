-- The distinct pairs of berths of the steps filed under this day, numbered from 0.
WITH found AS (
    SELECT DISTINCT
        area_id,
        from_berth,
        to_berth
    FROM step_matches
    WHERE filed_date = $day
)

SELECT
    *,
    (row_number() OVER (ORDER BY area_id, from_berth, to_berth) - 1)::INTEGER AS move
FROM found
ORDER BY move
