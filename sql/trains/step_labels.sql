-- The distinct matches of the steps filed under this day, numbered from 0. `rows_before` counts the steps of
-- the trains that come earlier, and is null for unmatched steps.
WITH found AS (
    SELECT
        hash(service_date, run, train_id, method, confidence) AS label_key,
        any_value(train_id) AS train_id,
        any_value(service_date) AS matched_on,
        any_value(run) AS run,
        any_value(headcode) AS headcode,
        any_value(method) AS method,
        any_value(confidence) AS confidence,
        any_value(reason) AS reason,
        count(*) AS steps
    FROM step_matches
    WHERE filed_date = $day
    GROUP BY label_key
)

SELECT
    f.*,
    coalesce(s.train_uid, t.train_uid) AS train_uid,
    concat(f.matched_on, '/', f.run) AS run_id,
    hash(f.train_id) AS train,
    if(
        f.train_id IS NULL,
        NULL,
        sum(f.steps) OVER (ORDER BY f.train_id) - sum(f.steps) OVER (PARTITION BY f.train_id)
    )::INTEGER AS rows_before,
    (row_number() OVER (ORDER BY f.matched_on, f.run, f.train_id, f.method, f.confidence) - 1)::INTEGER
        AS label
FROM found AS f
LEFT JOIN scheduled_trains AS s ON f.train_id = s.train_id
LEFT JOIN trust_trains AS t ON f.train_id = t.train_id
ORDER BY label
