-- Matched steps from place to place, in running order. An unplaced berth is -1.
SELECT
    n.train::INTEGER AS journey,
    0 AS leg,
    coalesce(a.place, -1)::INTEGER AS from_place,
    coalesce(b.place, -1)::INTEGER AS to_place,
    epoch(s.time) AS time_s
FROM train_steps AS s
INNER JOIN trains_by_route AS n ON s.train_id = n.train_id
LEFT JOIN berth_places AS a ON hash(s.area_id, s.from_berth) = a.berth_key
LEFT JOIN berth_places AS b ON hash(s.area_id, s.to_berth) = b.berth_key
WHERE from_place != to_place
ORDER BY journey, s.seq
