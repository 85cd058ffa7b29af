-- What the map shows of each link. The busiest come last, to be drawn on top.
WITH fullest AS (
    SELECT
        service_date,
        section_id,
        max(consumption_pct) AS consumption_pct
    FROM capacity
    WHERE kind = 'planned' AND section_type = 'line'
    GROUP BY service_date, section_id
),

on_links AS (
    SELECT
        f.consumption_pct,
        unnest(s.link_ids) AS link_id
    FROM fullest AS f
    INNER JOIN capacity_sections AS s ON f.service_date = s.service_date AND f.section_id = s.section_id
),

by_link AS (
    SELECT
        link_id,
        max(consumption_pct) AS capacity
    FROM on_links
    GROUP BY link_id
)

SELECT
    u.link_id,
    concat_ws(' ', u.link_id, t.elr, t.track_id) AS link,
    u.planned_per_day AS planned,
    u.actual_per_day AS actual,
    u.actual_per_day - u.planned_per_day AS difference,
    by_link.capacity,
    u.feed_gap_days AS gaps,
    u.geometry
FROM utilisation_between AS u
INNER JOIN track_links AS t ON u.link_id = t.link_id
LEFT JOIN by_link ON u.link_id = by_link.link_id
ORDER BY greatest(planned, actual), u.link_id
