-- The trains that each plan delays or cancels, as the page lists them, with the most delayed first.
SELECT
    t.plan,
    t.headcode,
    t.train_uid,
    t.planned_departure,
    coalesce(a.name, t.origin_tiploc) AS origin,
    coalesce(b.name, t.destination_tiploc) AS destination,
    replace(t.status, '_', ' ') AS status,
    round(t.primary_minutes)::INTEGER AS primary_min,
    round(t.reactionary_minutes)::INTEGER AS reactionary_min
FROM whatif_trains AS t
LEFT JOIN locations AS a ON t.origin_tiploc = a.tiploc
LEFT JOIN locations AS b ON t.destination_tiploc = b.tiploc
WHERE t.status != 'on_time'
ORDER BY t.plan ASC, t.primary_minutes + t.reactionary_minutes DESC, t.planned_departure ASC, t.train_id ASC
