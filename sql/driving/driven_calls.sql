-- One train's timing points, with times in seconds. A pass has the same time for both.
SELECT
    c.seq,
    coalesce(l.name, c.tiploc) AS name,
    epoch(c.planned_arrival) AS planned_arrival,
    epoch(c.planned_departure) AS planned_departure,
    epoch(c.actual_arrival) AS actual_arrival,
    epoch(c.actual_departure) AS actual_departure
FROM train_calls AS c
LEFT JOIN locations AS l ON c.tiploc = l.tiploc
WHERE c.train_id = $train_id
ORDER BY c.seq
