-- What the map shows of each link. The busiest come last, to be drawn on top.
WITH on_links AS (
    SELECT
        max(c.consumption_pct) AS consumption_pct,
        any_value(coalesce(s.place, s.name)) AS place,
        unnest(any_value(s.link_ids)) AS link_id
    FROM capacity AS c
    INNER JOIN capacity_sections AS s ON c.service_date = s.service_date AND c.section_id = s.section_id
    WHERE c.kind = $kind AND s.section_type = 'line'
    GROUP BY c.service_date, c.section_id
),

sections AS (
    SELECT
        link_id,
        max(consumption_pct) AS capacity,
        arg_max(place, (consumption_pct, place)) AS place
    FROM on_links
    GROUP BY link_id
),

means AS (
    SELECT
        u.link_id,
        sum(u.planned_trains) / nullif($planned_days, 0) AS planned,
        coalesce(sum(u.planned_trains) FILTER (c.whole), 0) / nullif($running_days, 0) AS compared,
        if(count(u.actual_trains) = 0, NULL, coalesce(sum(u.actual_trains) FILTER (c.whole), 0))
        / nullif($running_days, 0) AS actual
    FROM link_use AS u
    LEFT JOIN compared_hours AS c ON u.service_date = c.service_date AND u.hour_start = c.hour_start
    GROUP BY u.link_id
)

SELECT
    coalesce(s.place, 'Link ' || m.link_id) AS name,
    concat_ws(', ', n.line, nullif(concat_ws(' ', t.elr, n.mileage), ''), 'link ' || m.link_id) AS detail,
    m.planned,
    m.actual,
    if(m.planned IS NULL, NULL, m.actual - m.compared) AS difference,
    s.capacity,
    t.geometry
FROM means AS m
INNER JOIN track_links AS t ON m.link_id = t.link_id
LEFT JOIN link_names AS n ON m.link_id = n.link_id
LEFT JOIN sections AS s ON m.link_id = s.link_id
ORDER BY greatest(m.planned, m.actual), m.link_id
