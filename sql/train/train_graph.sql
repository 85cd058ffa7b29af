-- One train's paths as distance against UK clock time, with the names of its stops.
SELECT
    p.kind,
    p.distance_m / 1000 AS km,
    timezone('Europe/London', unnest([p.arrival_time, p.departure_time])) AS time,
    if(c.stops, coalesce(l.name, c.tiploc), NULL) AS stop
FROM path_points AS p
LEFT JOIN train_calls AS c ON p.train_id = c.train_id AND p.call_seq = c.seq
LEFT JOIN locations AS l ON c.tiploc = l.tiploc
WHERE p.train_id = $train_id
ORDER BY p.kind DESC, p.seq ASC, time ASC
