-- Each train's steps in running order.
SELECT
    n.train::INTEGER AS train,
    k.step,
    epoch(s.time) AS time_s
FROM train_steps AS s
INNER JOIN stepped_trains AS n ON s.train_id = n.train_id
INNER JOIN
    step_kinds AS k
    ON s.area_id = k.area_id AND s.from_berth = k.from_berth AND s.to_berth = k.to_berth
ORDER BY train, s.seq
