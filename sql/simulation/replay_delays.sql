-- The day's initial delays, each at a call. A late start or long dwell is at its departure, and a slow run at
-- the next timing point reached. A wait that was traced to no loss is left for the simulator to find.
SELECT
    c.call,
    round(60 * d.primary_minutes)::INTEGER AS seconds,
    coalesce(d.kind = 'running' OR c.tiploc != d.tiploc, TRUE) AS on_arrival,
    abs(epoch(coalesce(a.actual_departure, a.planned_departure)) - epoch(d.end_time)) AS apart_s
FROM initial_delays AS d
INNER JOIN simulated_trains AS t ON d.train_id = t.train_id
INNER JOIN simulated_calls AS c ON t.train = c.train
INNER JOIN train_calls AS a ON d.train_id = a.train_id AND c.seq = a.seq
WHERE
    d.kind != 'untraced'
    AND (NOT on_arrival OR coalesce(a.actual_arrival, a.actual_departure) >= d.end_time)
QUALIFY
    row_number() OVER (PARTITION BY d.delay_id ORDER BY on_arrival, if(on_arrival, c.call, apart_s), c.call)
    = 1
ORDER BY c.call, d.delay_id
