-- The costliest incidents.
SELECT
    coalesce(i.place, 'At or after ' || coalesce(l.name, i.tiploc), i.area_id || ' ' || i.berth) AS place,
    nullif(concat_ws(', ', i.line, nullif(concat_ws(' ', i.elr, i.mileage), '')), '') AS line_and_mileage,
    strftime(timezone('Europe/London', i.start_time), $clock) AS start,
    round(epoch(i.end_time - i.start_time) / 60)::INTEGER AS length_min,
    i.trains_affected AS trains,
    round(i.primary_minutes)::INTEGER AS primary_min,
    round(i.reactionary_minutes)::INTEGER AS knock_on_min,
    primary_min + knock_on_min AS total_min,
    coalesce('TD berth ' || i.area_id || ' ' || i.berth, upper(i.evidence)) AS evidence,
    i.incident_id,
    i.geometry
FROM incidents AS i
LEFT JOIN named_places AS l ON i.tiploc = l.tiploc
ORDER BY i.primary_minutes + i.reactionary_minutes DESC, i.incident_id ASC
LIMIT $most_rows
