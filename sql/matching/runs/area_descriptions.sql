-- Each description in each describer, numbered.
SELECT
    area_id,
    headcode,
    row_number() OVER (ORDER BY area_id, headcode)::INTEGER AS description
FROM td_with_repeats
WHERE time >= $view_start
GROUP BY area_id, headcode
