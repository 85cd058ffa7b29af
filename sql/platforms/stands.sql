-- Each spell for which a platform is held: by a train at a call, or by a unit between two trains. A unit that
-- leaves from another platform was shunted at some unknown time, so it is taken to hold neither for long.
WITH kinds AS (
    SELECT unnest(['planned', 'actual']) AS kind
),

layovers AS (
    SELECT
        w.train_id,
        w.seq,
        w.next_train_id,
        w.next_seq,
        k.kind,
        w.tiploc,
        coalesce(w.platform, w.next_platform) AS platform,
        epoch(if(k.kind = 'planned', w.planned_arrival, w.actual_arrival))::BIGINT AS start_s,
        epoch(if(k.kind = 'planned', w.planned_departure, w.actual_departure))::BIGINT AS end_s
    FROM workings AS w
    CROSS JOIN kinds AS k
    WHERE coalesce(w.platform = w.next_platform, TRUE) AND end_s >= start_s
),

linked AS (
    SELECT DISTINCT
        unnest([train_id, next_train_id]) AS train_id,
        unnest([seq, next_seq]) AS seq,
        kind
    FROM layovers
),

calls AS (
    SELECT
        c.tiploc,
        c.platform,
        k.kind,
        epoch(if(k.kind = 'planned', c.planned_arrival, c.actual_arrival))::BIGINT AS arrival_s,
        epoch(if(k.kind = 'planned', c.planned_departure, c.actual_departure))::BIGINT AS departure_s,
        c.planned_arrival IS NULL OR c.planned_departure IS NULL AS ends,
        c.planned_arrival IS NULL AND l.seq IS NULL AS from_nowhere,
        c.planned_departure IS NULL AND l.seq IS NULL AS to_nowhere,
        coalesce(arrival_s, departure_s) AS time_s
    FROM train_calls AS c
    CROSS JOIN kinds AS k
    LEFT JOIN linked AS l ON c.train_id = l.train_id AND c.seq = l.seq AND k.kind = l.kind
    WHERE c.stops AND c.platform IS NOT NULL AND (k.kind = 'planned' OR c.moved_to IS NULL)
)

SELECT
    tiploc,
    platform,
    kind,
    time_s - if(from_nowhere, $unlinked_s, 0) AS start_s,
    CASE
        WHEN to_nowhere THEN time_s + $unlinked_s
        WHEN ends THEN time_s
        ELSE greatest(departure_s, time_s + $shortest_stop_s)
    END AS end_s,
    time_s,
    from_nowhere OR to_nowhere AS unlinked,
    FALSE AS turnround
FROM calls
WHERE time_s IS NOT NULL
UNION ALL
SELECT
    tiploc,
    platform,
    kind,
    start_s,
    end_s,
    NULL AS time_s,
    FALSE AS unlinked,
    TRUE AS turnround
FROM layovers
WHERE platform IS NOT NULL
