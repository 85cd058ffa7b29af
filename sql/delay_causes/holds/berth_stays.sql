-- How long each of the day's trains spent in each berth between its origin and its destination, less any
-- booked dwell there.
WITH journeys AS (
    SELECT
        hash(t.train_id) AS train,
        any_value(t.train_class) AS train_class,
        min(c.departure_s) FILTER (c.starts AND c.planned_departure_s IS NOT NULL) AS start_s,
        min(c.arrival_s) FILTER (c.ends AND c.planned_arrival_s IS NOT NULL) AS end_s
    FROM trains AS t
    LEFT JOIN call_timings AS c ON hash(t.train_id) = c.train
    WHERE t.hour_uncertain IS NOT TRUE
    GROUP BY t.train_id
)

SELECT
    p.train,
    p.berth_key,
    p.place,
    p.next_place,
    p.entry_s,
    p.exit_s,
    s.stop_tiploc,
    s.left_late_s,
    -- Starting from a stop in the berth behind slows a train too.
    hash(p.place, p.next_place, j.train_class, s.pass IS NULL, behind.pass IS NULL) AS move_kind,
    hash(p.place, s.pass IS NULL) AS berth_kind,
    (p.exit_s - p.entry_s - coalesce(s.dwell_s, 0))::INTEGER AS running_s
FROM berth_passes AS p
INNER JOIN journeys AS j ON p.train = j.train
LEFT JOIN berth_stops AS s ON p.train = s.train AND p.pass = s.pass
LEFT JOIN berth_stops AS behind ON p.train = behind.train AND p.pass = behind.pass + 1
WHERE
    p.seen_to_enter
    AND s.starts IS NOT TRUE
    AND p.exit_s >= coalesce(j.start_s, p.exit_s)
    AND p.exit_s <= coalesce(j.end_s + $rounding_s, p.exit_s)
