-- The day's distinct steps, numbered from 0, with lasting hashes of their berths.
SELECT
    row_number() OVER (ORDER BY area_id, from_berth, to_berth)::INTEGER - 1 AS step,
    area_id,
    from_berth,
    to_berth,
    md5_number_lower(concat(area_id, from_berth)) AS from_key,
    md5_number_lower(concat(area_id, to_berth)) AS to_key,
    md5_number_lower(concat(area_id, from_berth, '>', to_berth)) AS step_key
FROM train_steps
GROUP BY area_id, from_berth, to_berth
ORDER BY step
