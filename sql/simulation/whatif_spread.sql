-- The links that each plan's delay reaches.
SELECT
    r.plan,
    links.link_id,
    r.late_trains,
    r.most_late_s AS max_lateness_s,
    round(r.primary_s / 60, 2) AS primary_minutes,
    round(r.reactionary_s / 60, 2) AS reactionary_minutes,
    if(r.late_trains > 0, to_timestamp($start_s + r.first_late), NULL) AS first_late_time,
    if(r.late_trains > 0, to_timestamp($start_s + r.last_late), NULL) AS last_late_time,
    r.blocked,
    links.geometry
FROM link_results AS r
INNER JOIN simulated_links AS links ON r.link = links.link
ORDER BY r.plan_number, r.link
