-- The workings between simulated trains. The departure at call `target` waits for the arrival at `source`.
SELECT
    a.call AS source,
    b.call AS target,
    w.kind = 'turnround' AS turnround,
    w.method = 'association' AS associated,
    w.least_s,
    coalesce(w.least_method != 'default', FALSE) AS learned,
    coalesce(w.platform = w.next_platform, FALSE) AS same_platform
FROM workings AS w
INNER JOIN simulated_trains AS s ON w.train_id = s.train_id
INNER JOIN simulated_trains AS t ON w.next_train_id = t.train_id
INNER JOIN simulated_calls AS a ON s.train = a.train AND w.seq = a.seq
INNER JOIN simulated_calls AS b ON t.train = b.train AND w.next_seq = b.seq
WHERE w.method = 'association' OR w.booked_s <= $layover_s
ORDER BY source, target
