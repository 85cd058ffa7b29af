-- The TD messages in view as numbers, which sort several times faster than text. The order is total, so
-- repeats from overlapping dumps are next to each other.
SELECT
    t.description,
    epoch_ms(m.time) AS time_ms,
    k.move
FROM td_with_repeats AS m
INNER JOIN area_descriptions AS t ON hash(m.area_id, m.headcode) = hash(t.area_id, t.headcode)
INNER JOIN td_moves AS k
    ON
        hash(m.msg_type, m.area_id, m.from_berth, m.to_berth)
        = hash(k.msg_type, k.area_id, k.from_berth, k.to_berth)
WHERE m.time >= $view_start
ORDER BY t.description, time_ms, k.move
