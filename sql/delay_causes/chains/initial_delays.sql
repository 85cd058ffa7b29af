-- The start of each chain of losses, with the minutes that lead back to it.
WITH costs AS (
    SELECT
        root,
        count(DISTINCT train) AS trains_affected,
        round(sum(if(by_train IS NULL, lost_s, 0)) / 60, 2) AS primary_minutes,
        round(sum(if(by_train IS NULL, 0, lost_s)) / 60, 2) AS reactionary_minutes
    FROM traced_losses
    GROUP BY root
)

SELECT
    t.* REPLACE (if(t.by_train IS NULL, t.kind, 'untraced') AS kind),
    costs.* EXCLUDE (root)
FROM traced_losses AS t
INNER JOIN costs ON t.loss = costs.root
