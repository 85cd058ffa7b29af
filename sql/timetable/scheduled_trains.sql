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
    speed_mph,
    coalesce(regexp_matches(characteristics, '[QY]'), false) AS as_required
FROM day_outcomes
WHERE outcome = 'train'
