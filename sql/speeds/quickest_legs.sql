-- For each leg of each pattern, the running time that all but its quickest few trains are given.
SELECT
    k.pattern AS train_id,
    c.seq,
    count(*) AS trains,
    quantile_disc(c.planned_s - coalesce(c.allowance_s, 0), (1 - $trains_share)::DECIMAL(3, 2)) AS running_s
FROM placed_calls AS c
INNER JOIN like_trains AS k ON c.train_id = k.train_id
GROUP BY ALL
ORDER BY ALL
