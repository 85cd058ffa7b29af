-- Where each train was seen, apart from its timing points: the signals that it passed, and the places off its
-- route where TRUST reported it while TD was not following it.
WITH off_route AS (
    SELECT
        runs.train,
        places.place,
        epoch(r.time) AS time_s
    FROM train_reports AS r
    INNER JOIN runs ON r.train_id = runs.train_id
    INNER JOIN places ON r.tiploc = places.tiploc
    WHERE r.off_route AND runs.planned
),

points AS (
    SELECT * FROM actual_passes
    UNION ALL BY NAME
    SELECT
        r.*,
        r.time_s AS order_s
    FROM off_route AS r
    ANTI JOIN actual_passes AS s ON r.train = s.train AND abs(r.time_s - s.time_s) < $followed_s
)

SELECT
    train AS journey,
    order_s,
    seq,
    place,
    0 AS call_seq,
    time_s AS arrival,
    time_s AS departure,
    seq IS NOT NULL AS firm,
    false AS stops,
    false AS reverses,
    0 AS line,
    coalesce(passed, true) AS passed,
    coalesce(reported, false) AS reported
FROM points
