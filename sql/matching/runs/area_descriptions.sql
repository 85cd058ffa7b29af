-- Each description in each describer, numbered.
WITH found AS (
    SELECT DISTINCT
        area_id,
        headcode
    FROM td_with_repeats
    WHERE time >= $view_start
)

SELECT
    *,
    row_number() OVER (ORDER BY area_id, headcode)::INTEGER AS description
FROM found
