-- The lines of each incident's train graph. They are of every train over its route around that time, and the
-- booked times of those that it delayed.
WITH passes AS (
    SELECT
        r.incident_id,
        p.train_id,
        p.kind,
        p.seq,
        r.km,
        r.from_s,
        r.to_s,
        epoch(p.arrival_time)::BIGINT AS arrival_s,
        epoch(p.departure_time)::BIGINT AS departure_s,
        p.train_id IN (
            SELECT d.train_id FROM initial_delays AS d
            WHERE r.incident_id = d.incident_id
        ) AS stopped,
        p.train_id IN (
            SELECT k.train_id FROM knock_on AS k
            WHERE r.incident_id = k.incident_id
        ) AS held
    FROM path_points AS p
    LEFT JOIN train_calls AS c ON p.train_id = c.train_id AND p.call_seq = c.seq
    INNER JOIN incident_routes AS r ON coalesce(p.place_id, c.tiploc) = r.point
    WHERE
        p.timed AND (p.kind = 'actual' OR p.call_seq IS NOT NULL)
        AND epoch(p.arrival_time) BETWEEN r.from_s - $longest_run_s AND r.to_s + $longest_run_s
)

SELECT
    p.incident_id,
    CASE
        WHEN p.kind = 'planned' THEN 'booked'
        WHEN p.stopped THEN 'stopped'
        WHEN p.held THEN 'held'
        ELSE 'other'
    END AS role,
    concat_ws(' ', t.headcode, t.train_uid, 'to ' || n.name) AS train,
    flatten(list([p.arrival_s, p.departure_s] ORDER BY p.seq)) AS times,
    flatten(list([p.km, p.km] ORDER BY p.seq)) AS km
FROM passes AS p
INNER JOIN trains AS t ON p.train_id = t.train_id
LEFT JOIN named_places AS n ON t.destination_tiploc = n.tiploc
WHERE p.kind = 'actual' OR p.stopped OR p.held
GROUP BY p.incident_id, p.train_id, p.kind, role, train
HAVING count(*) > 1 AND max(p.departure_s) > min(p.from_s) AND min(p.arrival_s) < min(p.to_s)
ORDER BY p.incident_id, p.train_id, p.kind
