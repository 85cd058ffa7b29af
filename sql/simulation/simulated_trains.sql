-- The booked trains still to finish when the blockage starts, numbered from 0. A train of a later service
-- date counts only if it sets out within $next_day_s of the line clearing.
SELECT
    (row_number() OVER (ORDER BY train_id) - 1)::INTEGER AS train,
    train_id,
    train_uid,
    headcode,
    origin_tiploc,
    destination_tiploc,
    planned_departure,
    service_date
FROM trains
WHERE
    source != 'unplanned'
    AND status IS DISTINCT FROM 'as_required'
    AND epoch(planned_arrival) >= $start_s
    AND (service_date <= $day OR epoch(planned_departure) < $start_s + $blocked_s + $next_day_s)
ORDER BY train
