-- The steps filed under this day as numbers, sorted once for both the file and `seq`. Unmatched come last.
SELECT
    l.rows_before,
    s.time,
    s.turn,
    l.label,
    m.move
FROM step_matches AS s
INNER JOIN step_labels AS l ON hash(s.service_date, s.run, s.train_id, s.method, s.confidence) = l.label_key
INNER JOIN filed_moves AS m
    ON hash(s.area_id, s.from_berth, s.to_berth) = hash(m.area_id, m.from_berth, m.to_berth)
WHERE s.filed_date = $day
ORDER BY ALL
