-- Where the planned paths pass the signal that ends berth $code. `still_to_pass` marks a train that was
-- recorded as still on its way there when the blockage starts.
WITH passings AS (
    SELECT
        t.train,
        p.kind,
        p.seq,
        p.distance_m,
        epoch(p.departure_time) - $start_s AS time
    FROM path_points AS p
    INNER JOIN simulated_trains AS t ON p.train_id = t.train_id
    WHERE p.place_id IN (
        SELECT b.place_id FROM berths AS b
        WHERE b.area_id || ':' || b.berth = $code
    )
)

SELECT
    train,
    distance_m AS distance,
    train IN (
        SELECT a.train FROM passings AS a
        WHERE a.kind = 'actual' AND a.time >= 0
    ) AS still_to_pass
FROM passings
WHERE kind = 'planned'
ORDER BY train, seq
