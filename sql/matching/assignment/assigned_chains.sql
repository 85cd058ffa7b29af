-- Each chain with the train that TRUST gives it, or that its run has been assigned so far.
SELECT
    s.* REPLACE (
        coalesce(s.train_id, a.train_id) AS train_id,
        coalesce(s.method, a.method) AS method,
        coalesce(s.confidence, a.confidence) AS confidence
    )
FROM run_chains AS s
LEFT JOIN assigned_runs AS a ON s.run = a.run
