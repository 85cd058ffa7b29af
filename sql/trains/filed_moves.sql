-- The distinct pairs of berths of the steps filed under this day, numbered from 0.
SELECT
    area_id,
    from_berth,
    to_berth,
    (row_number() OVER (ORDER BY area_id, from_berth, to_berth) - 1)::INTEGER AS move
FROM step_matches
WHERE filed_date = $day
GROUP BY area_id, from_berth, to_berth
ORDER BY move
