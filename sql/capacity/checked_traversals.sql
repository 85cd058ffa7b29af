-- The traversals of the links that have a checkpoint in the sections being compressed.
SELECT
    n.train::INTEGER AS train,
    t.seq,
    u.link,
    t.direction = 1 AS forward,
    t.distance_m,
    t.offset_m,
    t.length_m
FROM traversals AS t
INNER JOIN numbered_trains AS n ON t.train_id = n.train_id
INNER JOIN used_links AS u ON t.link_id = u.link_id
WHERE t.kind = $kind AND NOT t.coupled AND u.link IN (SELECT c.link FROM checked_links AS c)
