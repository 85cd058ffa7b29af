-- The change in trains a day on each link. A link that is idle in a period has none, unless that period has
-- no running data, when its weights are null.
WITH means AS (
    SELECT
        links.link_id,
        round(sum(d.planned_before * coalesce(u.planned_trains, 0)), 3) AS planned_before_trains,
        round(sum(d.planned_after * coalesce(u.planned_trains, 0)), 3) AS planned_after_trains,
        round(sum(d.actual_before * if(u.link_id IS NULL, 0, u.actual_trains)), 3) AS actual_before_trains,
        round(sum(d.actual_after * if(u.link_id IS NULL, 0, u.actual_trains)), 3) AS actual_after_trains
    FROM (SELECT DISTINCT link_id FROM utilisation) AS links
    CROSS JOIN period_days AS d
    LEFT JOIN utilisation AS u ON links.link_id = u.link_id AND d.service_date = u.service_date
    GROUP BY links.link_id
)

SELECT
    m.*,
    round(m.planned_after_trains - m.planned_before_trains, 3) AS planned_change_trains,
    round(m.actual_after_trains - m.actual_before_trains, 3) AS actual_change_trains,
    round(100 * planned_change_trains / nullif(m.planned_before_trains, 0), 1) AS planned_change_pct,
    round(100 * actual_change_trains / nullif(m.actual_before_trains, 0), 1) AS actual_change_pct,
    t.length_m,
    t.geometry
FROM means AS m
LEFT JOIN track_links AS t ON m.link_id = t.link_id
