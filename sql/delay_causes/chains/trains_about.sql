-- The trains that can be named as a cause: the day's own, and those booked on the days on either side.
SELECT
    hash(train_id) AS train,
    train_id,
    train_uid,
    source <> 'unplanned' AS scheduled
FROM trains
UNION ALL
SELECT
    hash(train_id) AS train,
    train_id,
    train_uid,
    TRUE AS scheduled
FROM scheduled_trains
WHERE service_date <> $day
