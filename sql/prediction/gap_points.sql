-- The places to route each gap through. They are the signal ahead of the train as it begins, the timing
-- points within it, and the signal that the next learned step passes.
WITH points AS (
    SELECT
        gap,
        train,
        from_place AS place,
        first_leg AS position,
        first_leg AS leg,
        from_s + 1 AS arrival,
        from_s + 1 AS departure
    FROM history_gaps
    WHERE from_place IS NOT NULL
    UNION ALL BY NAME
    SELECT
        b.gap,
        b.train,
        c.place,
        c.seq AS position,
        c.seq AS leg,
        c.seq AS call_seq,
        c.arrival_s AS arrival,
        c.departure_s AS departure,
        c.stops,
        c.reverses,
        c.line,
        c.platform
    FROM history_gaps AS b
    INNER JOIN
        call_places AS c
        ON b.train = c.train AND b.first_leg < c.seq AND coalesce(b.last_leg >= c.seq, TRUE)
    UNION ALL BY NAME
    SELECT
        gap,
        train,
        to_place AS place,
        last_leg + 1 AS position,
        last_leg AS leg,
        to_s AS arrival,
        to_s AS departure
    FROM history_gaps
    WHERE to_place IS NOT NULL
)

SELECT
    dense_rank() OVER (ORDER BY gap) - 1 AS journey,
    gap,
    train,
    leg,
    place,
    coalesce(call_seq, 0) AS call_seq,
    arrival,
    departure,
    call_seq IS NOT NULL AS firm,
    coalesce(stops, FALSE) AS stops,
    coalesce(reverses, FALSE) AS reverses,
    coalesce(line, 0) AS line,
    coalesce(platform, 0) AS platform,
    FALSE AS resumes,
    TRUE AS passed,
    FALSE AS reported
FROM points
ORDER BY gap, position
