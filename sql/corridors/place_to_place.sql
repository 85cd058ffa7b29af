-- Each train's runs from one place to the next. The places are its timing points or, if only TD knows it,
-- those that its path comes abreast of. A train that is attached to another is counted as that one.
WITH calls AS (
    SELECT
        r.train,
        k.kind = 'actual' AS actual,
        e.place,
        c.seq,
        p.distance_m,
        epoch(coalesce(p.arrival_time, if(actual, c.actual_arrival, c.planned_arrival))) AS arrival_s,
        epoch(coalesce(p.departure_time, if(actual, c.actual_departure, c.planned_departure))) AS departure_s,
        c.coupled_to IS NOT NULL AS coupled
    FROM train_calls AS c
    INNER JOIN end_places AS e ON c.tiploc = e.tiploc
    INNER JOIN numbered_trains AS r ON c.train_id = r.train_id
    INNER JOIN train_paths AS k ON c.train_id = k.train_id
    LEFT JOIN path_points AS p ON c.train_id = p.train_id AND c.seq = p.call_seq AND k.kind = p.kind
    WHERE r.planned AND (e.through OR c.planned_arrival IS NULL OR c.planned_departure IS NULL)
),

-- A call that the train's own path misses still counts, if other paths show where the place is.
timed AS (
    SELECT
        train,
        actual,
        place,
        seq::DOUBLE AS turn,
        distance_m,
        coalesce(calls.arrival_s, calls.departure_s) AS arrival_s,
        coalesce(calls.departure_s, calls.arrival_s) AS departure_s,
        coupled
    FROM calls
    WHERE
        coalesce(calls.arrival_s, calls.departure_s) IS NOT NULL
        AND place IN (
            SELECT c.place FROM calls AS c
            WHERE c.distance_m IS NOT NULL
        )
),

passed AS (
    SELECT
        r.train,
        TRUE AS actual,
        a.place,
        if(t.direction = 1, a.offset_m, l.length_m - a.offset_m) - t.offset_m AS into_m,
        t.distance_m + into_m AS turn,
        turn AS distance_m,
        epoch(t.entry_time)
        + epoch(t.exit_time - t.entry_time) * into_m / greatest(t.length_m, 1) AS arrival_s,
        arrival_s AS departure_s,
        t.coupled
    FROM traversals AS t
    INNER JOIN numbered_trains AS r ON t.train_id = r.train_id
    INNER JOIN tracks_abreast AS a ON t.link_id = a.link_id
    INNER JOIN track_links AS l ON t.link_id = l.link_id
    WHERE NOT r.planned AND a.own_line AND into_m BETWEEN -$abreast_m AND t.length_m + $abreast_m
),

marks AS (
    SELECT * FROM timed
    UNION ALL
    SELECT * EXCLUDE (into_m) FROM passed
)

SELECT
    train,
    actual,
    coupled,
    place AS from_place,
    lead(place) OVER onward AS to_place,
    distance_m AS from_m,
    lead(distance_m) OVER onward AS to_m,
    departure_s AS from_s,
    lead(arrival_s) OVER onward AS to_s
FROM marks
WINDOW onward AS (PARTITION BY train, actual ORDER BY turn, place)
QUALIFY from_place <> to_place
