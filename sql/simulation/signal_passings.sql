-- Where the planned paths pass the signal that ends berth $code. `still_to_pass` marks a train that was
-- recorded as still on its way there when the blockage starts.
SELECT
    t.train,
    p.distance_m AS distance,
    bool_or(p.kind = 'actual' AND epoch(p.departure_time) >= $start_s) OVER (PARTITION BY t.train)
        AS still_to_pass
FROM path_points AS p
INNER JOIN simulated_trains AS t ON p.train_id = t.train_id
SEMI JOIN berths AS b ON p.place_id = b.place_id AND b.area_id || ':' || b.berth = $code
QUALIFY p.kind = 'planned'
ORDER BY t.train, p.seq
