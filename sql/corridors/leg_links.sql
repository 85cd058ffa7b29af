-- The links of each leg's chosen pass. Distances run from the start of the leg.
SELECT
    g.from_place,
    g.to_place,
    g.leg_m,
    t.seq,
    t.link_id,
    t.direction,
    l.elr,
    l.length_m AS link_m,
    t.distance_m - g.from_m AS entry_m,
    t.offset_m,
    t.length_m
FROM distinct_legs AS g
INNER JOIN numbered_trains AS r ON g.train = r.train
INNER JOIN traversals AS t ON r.train_id = t.train_id AND g.actual = (t.kind = 'actual')
INNER JOIN track_links AS l ON t.link_id = l.link_id
WHERE t.distance_m < g.to_m AND t.distance_m + t.length_m > g.from_m
