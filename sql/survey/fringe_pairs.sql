-- Berths of two describers that are names for one signal: most trains leave both at the same moment.
WITH departures AS (
    SELECT
        from_node AS node,
        sum(steps) AS steps
    FROM step_graph
    GROUP BY from_node
),

pairs AS (
    SELECT
        least(a.node, b.node) AS node,
        greatest(a.node, b.node) AS other_node,
        sum(e.echoes) AS echoes
    FROM surveyed_echoes AS e
    INNER JOIN known_berths AS a ON e.area_id = a.area_id AND e.berth = a.berth
    INNER JOIN known_berths AS b ON e.other_area_id = b.area_id AND e.other_berth = b.berth
    WHERE a.pseudo IS NULL AND b.pseudo IS NULL
    GROUP BY least(a.node, b.node), greatest(a.node, b.node)
)

SELECT
    p.node,
    p.other_node
FROM pairs AS p
INNER JOIN departures AS a ON p.node = a.node
INNER JOIN departures AS b ON p.other_node = b.node
WHERE p.echoes >= greatest($least_echoes, $echo_share * least(a.steps, b.steps))
ORDER BY p.node, p.other_node
