-- The day's scheduled trains, numbered from 0.
SELECT
    row_number() OVER (ORDER BY train_id) - 1 AS train,
    train_id,
    train_uid
FROM scheduled_trains
