-- One slice of one date's distinct berth messages, cut either between describers or between headcodes.
-- They go by numbers, which sort several times faster than text.
SELECT DISTINCT
    epoch_ms(m.time) AS time_ms,
    k.move,
    hash(m.headcode) AS description
FROM td_messages AS m
INNER JOIN day_moves AS k
    ON
        hash(m.msg_type, m.area_id, m.from_berth, m.to_berth)
        = hash(k.msg_type, k.area_id, k.from_berth, k.to_berth)
WHERE m.service_date = $td_date AND if($by_area, k.area, description) % $slices = $slice
