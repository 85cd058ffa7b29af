-- Berths of two describers that are names for one signal: most trains leave both at the same moment.
WITH departures AS (
    SELECT
        from_node AS node,
        sum(steps) AS steps
    FROM step_graph
    GROUP BY from_node
)

SELECT
    least(a.node, b.node) AS node,
    greatest(a.node, b.node) AS other_node
FROM surveyed_echoes AS e
INNER JOIN known_berths AS a ON e.area_id = a.area_id AND e.berth = a.berth
INNER JOIN known_berths AS b ON e.other_area_id = b.area_id AND e.other_berth = b.berth
INNER JOIN departures AS from_a ON a.node = from_a.node
INNER JOIN departures AS from_b ON b.node = from_b.node
WHERE a.pseudo IS NULL AND b.pseudo IS NULL
GROUP BY ALL
HAVING sum(e.echoes) >= greatest($least_echoes, $echo_share * min(least(from_a.steps, from_b.steps)))
ORDER BY ALL
