-- The trains that only TD knows, each under the description that it carried for the most steps.
SELECT
    train_id,
    hash(train_id) AS train,
    headcode
FROM step_labels
WHERE method = 'unplanned'
GROUP BY train_id, headcode
QUALIFY row_number() OVER (PARTITION BY train_id ORDER BY sum(steps) DESC, headcode DESC) = 1
