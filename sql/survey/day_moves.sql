-- One date's distinct berth events, numbered in order. `ending` is the last two digits of a step's berth.
SELECT
    msg_type,
    area_id,
    from_berth,
    to_berth,
    (row_number() OVER (ORDER BY msg_type, area_id, from_berth, to_berth) - 1)::INTEGER AS move,
    dense_rank() OVER (ORDER BY area_id)::INTEGER AS area,
    if(msg_type = 'CA', try_cast(regexp_extract(from_berth, '[0-9]{2}$') AS TINYINT), NULL) AS ending
FROM td_messages
WHERE service_date = $td_date AND msg_type != 'CT'
GROUP BY msg_type, area_id, from_berth, to_berth
