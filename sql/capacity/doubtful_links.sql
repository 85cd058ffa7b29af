-- The links whose trains could as well be on a parallel track. TD did not see them there, earlier days'
-- steps do not pass that way, and most have no line code that names it.
WITH travelled AS (
    SELECT unnest(link_ids) AS link_id
    FROM step_routes
    WHERE steps > 0 AND service_date < $day
),

unseen AS (
    SELECT
        u.link_id,
        kinds.kind
    FROM used_links AS u
    SEMI JOIN parallel_tracks AS p ON u.link_id = p.link_id AND len(p.parallel_link_ids) > 0
    CROSS JOIN (VALUES ('planned'), ('actual')) AS kinds (kind)
    ANTI JOIN travelled AS t ON u.link_id = t.link_id
    WHERE kinds.kind = 'planned' OR u.observed_share < $seen_share
)

SELECT
    t.link_id,
    t.kind
FROM traversals AS t
SEMI JOIN unseen AS u ON t.link_id = u.link_id AND t.kind = u.kind
GROUP BY t.link_id, t.kind
HAVING 2 * count(*) FILTER (t.on_booked_line) < count(*)
