-- The timing points of the day's schedules.
WITH points AS (
    SELECT
        s.train_no,
        l.*
    FROM extract_locations AS l
    INNER JOIN day_schedules AS s ON l.extract_id = s.batch_id AND l.position = s.position
    UNION ALL BY NAME
    SELECT DISTINCT
        s.train_no,
        l.*
    FROM vstp_locations AS l
    INNER JOIN day_schedules AS s ON l.message_id = s.batch_id
)

SELECT
    train_no,
    seq,
    tiploc,
    arrival_s,
    departure_s,
    pass_s,
    public_arrival_s,
    public_departure_s,
    platform,
    line,
    path,
    activities,
    new_headcode,
    allowance_s
FROM points
