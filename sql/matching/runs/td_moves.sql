-- The distinct berth events in view, numbered from 0 with steps first. A cancel or an interpose has only one
-- berth, and counts as leaving it.
SELECT
    msg_type,
    area_id,
    from_berth,
    to_berth,
    (row_number() OVER (ORDER BY msg_type, area_id, from_berth, to_berth) - 1)::INTEGER AS move,
    msg_type = 'CA' AS is_step,
    hash(if(msg_type = 'CC', to_berth, from_berth)) AS berth_left,
    hash(to_berth) AS berth_entered
FROM td_with_repeats
WHERE time >= $view_start
GROUP BY msg_type, area_id, from_berth, to_berth
ORDER BY move
