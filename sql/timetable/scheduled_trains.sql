-- The day's trains.
SELECT
    train_id,
    train_uid,
    headcode,
    source,
    stp,
    start_date AS schedule_start_date,
    operator,
    category,
    power_type,
    timing_load,
    speed_mph,
    coalesce(regexp_matches(characteristics, '[QY]'), FALSE) AS as_required,
    train_id IN (
        SELECT r.train_id FROM repeated_hour AS r
        WHERE r.shift_s IS NULL
    ) AS hour_uncertain
FROM day_schedules AS s
SEMI JOIN day_outcomes AS o ON s.train_no = o.train_no AND o.outcome = 'train'
