-- The signals and timing points either side of some incidents. They are on the path of the first train that
-- each stopped. An incident is at a stop, at the signal that the train passed next, or midway between two
-- reports.
WITH points AS (
    SELECT
        i.incident_id,
        epoch(i.start_time)::BIGINT AS start_s,
        epoch(i.end_time)::BIGINT AS end_s,
        coalesce(p.place_id, c.tiploc) AS point,
        if(c.tiploc IS NULL, NULL, coalesce(n.name, c.tiploc)) AS name,
        p.distance_m,
        max(p.distance_m) FILTER (p.timed AND p.arrival_time <= i.start_time) OVER train AS before_m,
        min(p.distance_m) FILTER (p.timed AND p.departure_time >= i.end_time - to_seconds($rounding_s))
            OVER train AS after_m,
        c.tiploc IS NOT NULL AND c.tiploc = i.tiploc AND i.to_tiploc IS NULL AND i.berth IS NULL AS at_stop,
        i.berth IS NOT NULL AS at_signal
    FROM incidents AS i
    INNER JOIN path_points AS p ON i.train_id = p.train_id AND p.kind = 'actual'
    LEFT JOIN train_calls AS c ON p.train_id = c.train_id AND p.call_seq = c.seq
    LEFT JOIN named_places AS n ON c.tiploc = n.tiploc
    WHERE list_contains($ids, i.incident_id)
    WINDOW train AS (PARTITION BY i.incident_id)
),

placed AS (
    SELECT
        *,
        distance_m - coalesce(
            min(distance_m) FILTER (at_stop) OVER (PARTITION BY incident_id),
            if(at_signal, after_m, (before_m + after_m) / 2),
            before_m,
            after_m
        ) AS from_incident_m
    FROM points
),

-- A long run between timing points or reports is still shown to its ends.
with_neighbours AS (
    SELECT
        *,
        lead(from_incident_m) OVER onward AS next_m,
        lag(from_incident_m) OVER onward AS last_m
    FROM placed
    WINDOW onward AS (PARTITION BY incident_id ORDER BY from_incident_m, point)
)

SELECT
    incident_id,
    start_s,
    end_s,
    start_s - $before_s AS from_s,
    end_s + $after_s AS to_s,
    point,
    name,
    round(from_incident_m::DOUBLE / 1000, 2) AS km
FROM with_neighbours
WHERE
    (coalesce(next_m, from_incident_m) > -$reach_m AND coalesce(last_m, from_incident_m) < $reach_m)
    OR distance_m BETWEEN before_m AND after_m
-- A train that turns back passes a point twice.
QUALIFY row_number() OVER (PARTITION BY incident_id, point ORDER BY abs(from_incident_m), from_incident_m) = 1
