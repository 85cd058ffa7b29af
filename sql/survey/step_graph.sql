-- The known steps between the numbers of their berths.
SELECT
    s.*,
    a.node AS from_node,
    b.node AS to_node,
    a.pseudo IS NULL AND b.pseudo IS NULL AND a.node != b.node AS moves
FROM known_steps AS s
INNER JOIN known_berths AS a ON s.area_id = a.area_id AND s.from_berth = a.berth
INNER JOIN known_berths AS b ON s.area_id = b.area_id AND s.to_berth = b.berth
ORDER BY from_node, to_node
