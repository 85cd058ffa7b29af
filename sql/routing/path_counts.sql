-- For each kind of path, how many trains have one, and how many should and have none.
SELECT
    k.kind,
    count(p.train_id) AS routed,
    count(*) FILTER (p.train_id IS NULL AND if(k.kind = 'planned', n.planned, n.ran)) AS set_aside
FROM trains_by_route AS n
CROSS JOIN (VALUES ('planned'), ('actual')) AS k (kind)
LEFT JOIN routed_paths AS p ON n.train_id = p.train_id AND k.kind = p.kind
GROUP BY k.kind
ORDER BY k.kind DESC
