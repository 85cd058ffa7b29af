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

SELECT * EXCLUDE (extract_id, position, message_id, service_date) FROM points
