-- The rescheduled timetable of each plan.
SELECT
    plans.plan,
    t.train_id,
    t.train_uid,
    c.seq,
    c.tiploc,
    c.planned_arrival,
    c.planned_departure,
    if(r.arrives AND c.planned_arrival IS NOT NULL, r.arrival_delay_s, NULL) AS arrival_lateness_s,
    if(r.departs AND c.planned_departure IS NOT NULL, r.departure_delay_s, NULL) AS departure_lateness_s,
    make_timestamptz(epoch_us(c.planned_arrival) + 1000000::BIGINT * arrival_lateness_s) AS arrival,
    make_timestamptz(epoch_us(c.planned_departure) + 1000000::BIGINT * departure_lateness_s) AS departure,
    NOT r.arrives AS cancelled
FROM call_results AS r
INNER JOIN plans ON r.plan_number = plans.plan_number
INNER JOIN day_calls AS c ON r.call = c.call
INNER JOIN day_trains AS t ON c.train = t.train
ORDER BY r.plan_number, r.call
