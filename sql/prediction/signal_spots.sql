-- The signals along each arc, in running order.
SELECT s.*
FROM spots AS s
INNER JOIN places ON s.place = places.place
WHERE places.place_id IS NOT NULL
ORDER BY s.arc, s.offset_m, s.place
