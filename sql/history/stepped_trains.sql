-- The scheduled trains that have matched steps, numbered from 0.
SELECT
    row_number() OVER (ORDER BY train_id) - 1 AS train,
    train_id,
    train_uid
FROM trains
WHERE source != 'unplanned' AND train_id IN (SELECT s.train_id FROM train_steps AS s)
