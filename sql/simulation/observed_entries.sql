-- When TD showed a train entering each link on earlier days, in no order. Arcs are as for planned paths.
SELECT
    (2 * links.link + (p.direction < 0)::INTEGER)::INTEGER AS arc,
    (epoch_ms(p.entry_time) // 1000 - $start_s)::INTEGER AS time
FROM earlier_traversals AS p
INNER JOIN simulated_links AS links ON p.link_id = links.link_id
WHERE p.kind = 'actual' AND p.observed AND p.coupled IS NOT TRUE AND p.seq > 1
