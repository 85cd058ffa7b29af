-- The day's trains, numbered, with the planned times between which each was not cancelled.
WITH uncancelled AS (
    SELECT
        train_id,
        min(coalesce(planned_departure, planned_arrival)) AS runs_from,
        max(coalesce(planned_arrival, planned_departure)) AS runs_until,
        bool_or(resumes) AS resumes
    FROM train_calls
    WHERE cancelled IS NOT TRUE
    GROUP BY train_id
)

SELECT
    row_number() OVER (ORDER BY t.train_id)::INTEGER AS train,
    t.train_id,
    t.status,
    t.operator,
    t.train_class,
    dense_rank() OVER (ORDER BY t.operator, t.train_class)::INTEGER - 1 AS service,
    u.* EXCLUDE (train_id)
FROM trains AS t
LEFT JOIN uncancelled AS u ON t.train_id = u.train_id
