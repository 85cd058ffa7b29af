-- The initial delays that spread most.
SELECT
    strftime(timezone('Europe/London', d.start_time), '%a %-d %b %H:%M') AS start,
    d.train_uid,
    coalesce(l.name, d.tiploc) AS at_or_after,
    replace(d.kind, '_', ' ') AS kind,
    d.trains_affected,
    round(d.primary_minutes, 1) AS primary_min,
    round(d.reactionary_minutes, 1) AS reactionary_min
FROM initial_delays AS d
LEFT JOIN locations AS l ON d.tiploc = l.tiploc
WHERE d.reactionary_minutes > 0
ORDER BY d.reactionary_minutes DESC, d.delay_id ASC
LIMIT $most
