-- The trains that only TD knows, each under the description that it carried for the most steps.
WITH carried AS (
    SELECT
        train_id,
        headcode,
        sum(steps) AS steps
    FROM step_labels
    WHERE method = 'unplanned'
    GROUP BY train_id, headcode
)

SELECT
    train_id,
    hash(train_id) AS train,
    arg_max(headcode, (steps, headcode)) AS headcode
FROM carried
GROUP BY train_id
