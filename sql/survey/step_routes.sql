-- Each step with its route, or the reason that it has none.
SELECT
    e.area_id,
    e.from_berth,
    e.to_berth,
    e.steps,
    round(e.run_s, 1) AS run_s,
    r.link_ids,
    r.directions,
    r.length_m,
    CASE
        WHEN r.from_node IS NOT NULL THEN r.reason
        WHEN a.place = b.place THEN 'both berths are at one signal'
        WHEN NOT e.moves THEN 'pseudo-berth'
        WHEN a.place IS NULL OR b.place IS NULL THEN 'unplaced berth'
        ELSE 'berths too far apart'
    END AS reason
FROM step_graph AS e
INNER JOIN berth_positions AS a ON e.from_node = a.node
INNER JOIN berth_positions AS b ON e.to_node = b.node
LEFT JOIN routed_steps AS r ON e.from_node = r.from_node AND e.to_node = r.to_node
