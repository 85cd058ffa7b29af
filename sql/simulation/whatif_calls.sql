-- The rescheduled timetable of each plan, in the order of `call_results`.
SELECT
    *,
    if(arrives AND planned_arrival IS NOT NULL, arrival_delay_s, NULL) AS arrival_lateness_s,
    if(departs AND planned_departure IS NOT NULL, departure_delay_s, NULL) AS departure_lateness_s,
    make_timestamptz(epoch_us(planned_arrival) + arrival_lateness_s::BIGINT * 1000000) AS arrival,
    make_timestamptz(epoch_us(planned_departure) + departure_lateness_s::BIGINT * 1000000) AS departure,
    NOT arrives AS cancelled
FROM call_results
