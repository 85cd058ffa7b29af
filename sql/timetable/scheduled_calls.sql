-- The calls, with those of a train in October's repeated hour moved into it.
SELECT
    c.*,
    to_timestamp(c.arrives_s + coalesce(r.shift_s, 0)) AS planned_arrival,
    to_timestamp(c.departs_s + coalesce(r.shift_s, 0)) AS planned_departure,
    to_timestamp(c.public_arrives_s + coalesce(r.shift_s, 0)) AS public_arrival,
    to_timestamp(c.public_departs_s + coalesce(r.shift_s, 0)) AS public_departure
FROM timed_calls AS c
LEFT JOIN repeated_hour AS r ON c.train_id = r.train_id
