-- The last timing point at which each of the day's trains was reported, and how late it was there.
SELECT
    t.train_id,
    t.train_uid,
    t.headcode,
    c.tiploc,
    c.call,
    a.actual_arrival IS NOT NULL AND a.planned_arrival IS NOT NULL AS on_arrival,
    greatest(
        0,
        if(
            on_arrival,
            epoch(a.actual_arrival) - epoch(a.planned_arrival),
            epoch(a.actual_departure) - epoch(a.planned_departure)
        )
    )::INTEGER AS real_lateness_s
FROM simulated_trains AS t
INNER JOIN simulated_calls AS c ON t.train = c.train
INNER JOIN train_calls AS a ON t.train_id = a.train_id AND c.seq = a.seq
WHERE
    t.service_date = $day
    AND (on_arrival OR a.actual_departure IS NOT NULL AND a.planned_departure IS NOT NULL)
QUALIFY row_number() OVER (PARTITION BY t.train ORDER BY c.call DESC) = 1
ORDER BY t.train
