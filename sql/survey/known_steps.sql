-- Every step that was seen, is listed, or is one that SMART reports between adjacent berths.
WITH together AS (
    SELECT * FROM surveyed_steps
    UNION ALL BY NAME
    SELECT * FROM listed_steps
    UNION ALL BY NAME
    SELECT
        area_id,
        from_berth,
        to_berth
    FROM smart_steps
    WHERE coalesce(step_type, 'B') = 'B'
)

SELECT
    area_id,
    from_berth,
    to_berth,
    coalesce(sum(steps), 0)::INTEGER AS steps,
    bool_or(steps IS NULL) AS listed,
    sum(run_s * steps) / sum(steps) FILTER (run_s IS NOT NULL) AS run_s
FROM together
WHERE area_id != '' AND from_berth != '' AND to_berth != ''
GROUP BY area_id, from_berth, to_berth
