-- Each chain's train, or the reason that it has none, in chain order.
SELECT
    s.run,
    s.headcode,
    s.train_id,
    s.train_date,
    s.method,
    round(s.confidence, 2) AS confidence,
    CASE
        WHEN s.train_id IS NOT NULL THEN NULL
        WHEN s.run IN (SELECT o.run FROM open_candidates AS o) THEN 'ambiguous'
        WHEN s.run IN (SELECT c.run FROM all_candidates AS c) THEN 'train_elsewhere'
        WHEN s.is_headcode THEN 'no_train'
        ELSE 'not_a_headcode'
    END AS reason
FROM final_chains AS s
ORDER BY s.chain
