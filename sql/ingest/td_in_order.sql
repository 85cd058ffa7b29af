-- Some hours' TD messages from one file, in a total order, which puts repeats side by side.
SELECT
    make_timestamptz(time_ms * 1000) AS time,
    area_id,
    msg_type,
    from_berth,
    to_berth,
    headcode
FROM td_gathered
WHERE time_ms >= $starts_ms AND time_ms < $ends_ms
ORDER BY ALL
