-- The links of which the day's feeds can say nothing. With no TRUST, those are the ones that lie on no step
-- of a recorded describer, and whose trains were never seen.
WITH routed AS (
    SELECT unnest(link_ids) AS link_id
    FROM step_routes
    WHERE $has_running AND area_id IN (SELECT s.area_id FROM train_steps AS s)
)

SELECT t.link
FROM train_links AS t
INNER JOIN train_outcomes AS f ON t.train = f.train
INNER JOIN links ON t.link = links.link
ANTI JOIN routed AS r ON links.link_id = r.link_id
WHERE NOT ($has_trust AND $has_running)
GROUP BY t.link
HAVING bool_and(f.status NOT IN ('ran', 'part_cancelled'))
