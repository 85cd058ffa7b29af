-- The lines of each incident's train graph. They are of every train over its route around that time, and the
-- booked times of those that it delayed.
WITH parts AS (
    SELECT
        incident_id,
        train_id,
        'stopped' AS role
    FROM initial_delays
    UNION ALL
    SELECT
        incident_id,
        train_id,
        'held' AS role
    FROM knock_on
),

delayed AS (
    SELECT
        incident_id,
        train_id,
        max(role) AS role
    FROM parts
    GROUP BY incident_id, train_id
),

passes AS (
    SELECT
        r.incident_id,
        p.train_id,
        p.kind,
        p.seq,
        r.km,
        r.from_s,
        r.to_s,
        epoch(p.arrival_time)::BIGINT AS arrival_s,
        epoch(p.departure_time)::BIGINT AS departure_s
    FROM path_points AS p
    LEFT JOIN train_calls AS c ON p.train_id = c.train_id AND p.call_seq = c.seq
    INNER JOIN incident_routes AS r ON coalesce(p.place_id, c.tiploc) = r.point
    WHERE
        p.timed AND (p.kind = 'actual' OR p.call_seq IS NOT NULL)
        AND epoch(p.arrival_time) BETWEEN r.from_s - $longest_run_s AND r.to_s + $longest_run_s
)

SELECT
    p.incident_id,
    if(p.kind = 'planned', 'booked', coalesce(d.role, 'other')) AS role,
    concat_ws(' ', t.headcode, t.train_uid, 'to ' || n.name) AS train,
    flatten(list([p.arrival_s, p.departure_s] ORDER BY p.seq)) AS times,
    flatten(list([p.km, p.km] ORDER BY p.seq)) AS km
FROM passes AS p
INNER JOIN trains AS t ON p.train_id = t.train_id
LEFT JOIN named_places AS n ON t.destination_tiploc = n.tiploc
LEFT JOIN delayed AS d ON p.incident_id = d.incident_id AND p.train_id = d.train_id
WHERE p.kind = 'actual' OR d.role IS NOT NULL
GROUP BY p.incident_id, p.train_id, p.kind, d.role, t.headcode, t.train_uid, n.name
HAVING count(*) > 1 AND max(p.departure_s) > min(p.from_s) AND min(p.arrival_s) < min(p.to_s)
ORDER BY p.incident_id, p.train_id, p.kind
