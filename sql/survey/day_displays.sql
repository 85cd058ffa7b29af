-- How often on one date a description was put into each berth, or taken out, other than by a step.
SELECT
    k.area_id,
    coalesce(k.to_berth, k.from_berth) AS berth,
    count(*) AS shown
FROM sliced_messages AS m
INNER JOIN day_moves AS k ON m.move = k.move
WHERE k.msg_type IN ('CB', 'CC')
GROUP BY k.area_id, coalesce(k.to_berth, k.from_berth)
