-- The links that each incident may be on: those that its first train ran over.
SELECT
    i.incident_id,
    i.geometry AS point,
    t.link_id,
    t.direction,
    l.geometry
FROM found_incidents AS i
INNER JOIN traversals AS t ON i.train_id = t.train_id
INNER JOIN track_links AS l ON t.link_id = l.link_id
WHERE t.kind = 'actual' AND i.geometry IS NOT NULL
ORDER BY i.incident_id, t.seq
