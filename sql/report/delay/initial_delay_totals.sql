-- The initial delays that spread most.
SELECT
    coalesce(l.name, d.tiploc, d.area_id || ' ' || d.berth) AS at_or_after,
    strftime(timezone('Europe/London', d.start_time), $clock) AS start,
    concat_ws(' ', t.headcode, d.train_uid) AS train,
    replace(d.kind, '_', ' ') AS kind,
    d.trains_affected AS trains,
    round(d.primary_minutes, 1) AS primary_min,
    round(d.reactionary_minutes, 1) AS knock_on_min,
    upper(d.evidence) AS evidence,
    l.geometry
FROM initial_delays AS d
LEFT JOIN trains AS t ON d.train_id = t.train_id
LEFT JOIN named_places AS l ON d.tiploc = l.tiploc
WHERE d.reactionary_minutes > 0
ORDER BY d.reactionary_minutes DESC, d.delay_id ASC
LIMIT $most_rows
