-- The links on the simulated trains' planned paths, in no order.
-- Link n is arc 2n along its geometry, and 2n + 1 against.
SELECT
    t.train,
    p.seq,
    (2 * links.link + (p.direction < 0)::INTEGER)::INTEGER AS arc,
    p.distance_m AS distance,
    p.length_m AS length,
    (epoch_ms(p.entry_time) // 1000 - $start_s)::INTEGER AS time,
    coalesce(p.coupled, FALSE) AS coupled
FROM traversals AS p
INNER JOIN simulated_trains AS t ON p.train_id = t.train_id
INNER JOIN simulated_links AS links ON p.link_id = links.link_id
WHERE p.kind = 'planned'
