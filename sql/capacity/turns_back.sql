-- Where each train changes direction, and the line section that it is in.
WITH turns AS (
    SELECT t.*
    FROM traversals AS t
    SEMI JOIN train_paths AS p ON t.train_id = p.train_id AND t.kind = p.kind AND p.reversals > 0
    WINDOW run AS (PARTITION BY t.train_id, t.kind ORDER BY t.seq)
    QUALIFY lag(t.link_id) OVER run = t.link_id AND lag(t.direction) OVER run != t.direction
)

SELECT
    p.kind,
    n.train,
    p.distance_m,
    coalesce(s.section, -1) AS section
FROM turns AS p
INNER JOIN numbered_trains AS n ON p.train_id = n.train_id
LEFT JOIN section_links AS s ON p.link_id = s.link_id
ORDER BY p.kind, n.train, p.distance_m
