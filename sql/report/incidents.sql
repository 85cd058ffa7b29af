-- The costliest incidents.
SELECT
    strftime(timezone('Europe/London', i.start_time), '%a %-d %b %H:%M') AS start,
    round(epoch(i.end_time - i.start_time) / 60)::INTEGER AS length_min,
    coalesce(l.name, i.tiploc) AS at_or_after,
    i.area_id || ' ' || i.berth AS berth,
    i.trains_affected,
    round(i.primary_minutes)::INTEGER AS primary_min,
    round(i.reactionary_minutes)::INTEGER AS reactionary_min
FROM incidents AS i
LEFT JOIN locations AS l ON i.tiploc = l.tiploc
ORDER BY i.primary_minutes + i.reactionary_minutes DESC, i.incident_id ASC
LIMIT $most
