-- The minutes for which nothing was watching each link. A link on a step's route is watched by that step's
-- describer, and any other by TRUST.
WITH routed AS (
    SELECT DISTINCT
        area_id,
        unnest(link_ids) AS link_id
    FROM step_routes
),

link_feeds AS (
    SELECT
        links.link,
        if(routed.area_id IS NULL, 'trust', 'td') AS feed,
        coalesce(routed.area_id, '') AS area_id
    FROM links
    LEFT JOIN routed ON links.link_id = routed.link_id
),

silent_minutes AS (
    SELECT
        feed,
        area_id,
        unnest(range(epoch_ms(start_time) // 60000, (epoch_ms(end_time) + 59999) // 60000)) AS minute
    FROM feed_gaps
),

feeds AS (
    SELECT DISTINCT
        feed,
        area_id
    FROM link_feeds
),

silences AS (
    SELECT
        w.feed,
        w.area_id,
        count(DISTINCT s.minute) AS gap_min
    FROM feeds AS w
    INNER JOIN silent_minutes AS s ON w.feed = s.feed AND coalesce(w.area_id = s.area_id, TRUE)
    GROUP BY w.feed, w.area_id
)

SELECT
    w.link,
    max(s.gap_min) AS gap_min
FROM link_feeds AS w
INNER JOIN silences AS s ON w.feed = s.feed AND w.area_id = s.area_id
GROUP BY w.link
