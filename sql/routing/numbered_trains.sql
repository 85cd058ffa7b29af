-- The day's trains, numbered from 0.
SELECT
    row_number() OVER (ORDER BY train_id) - 1 AS train,
    train_id,
    train_uid,
    source != 'unplanned' AS planned,
    status IN ('ran', 'part_cancelled') AS ran
FROM trains
