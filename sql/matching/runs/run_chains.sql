-- Each chain with its run, and the train that TRUST gives it or the nearest chain of the same run.
WITH chained AS (
    SELECT
        s.*,
        min(s.chain_rank) OVER (PARTITION BY r.first_chain) AS run,
        t.train_id AS own_train,
        t.confidence AS own_confidence,
        last_value(t.train_id IGNORE NULLS) OVER (along ROWS UNBOUNDED PRECEDING) AS train_behind,
        first_value(t.train_id IGNORE NULLS) OVER (along ROWS BETWEEN CURRENT ROW AND UNBOUNDED FOLLOWING)
            AS train_ahead
    FROM step_chains AS s
    INNER JOIN first_chains AS r ON s.chain = r.chain
    LEFT JOIN reported_chains AS t ON s.chain = t.chain
    WINDOW along AS (PARTITION BY r.first_chain ORDER BY s.chain_rank)
)

SELECT
    * EXCLUDE (own_train, own_confidence, train_behind, train_ahead),
    coalesce(train_behind, train_ahead) AS train_id,
    CASE WHEN own_train IS NOT NULL THEN 'trust' WHEN train_id IS NOT NULL THEN 'chain' END AS method,
    CASE
        WHEN own_train IS NOT NULL THEN own_confidence
        WHEN train_behind <> train_ahead THEN 0.5
        WHEN train_id IS NOT NULL THEN 0.9
    END AS confidence
FROM chained
