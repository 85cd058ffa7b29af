-- Pairs of anomalies that are close in time and within a few signals of each other along the track or, where
-- one has no signal, share a timing point.
WITH RECURSIVE moves AS MATERIALIZED (
    SELECT DISTINCT
        place,
        next_place
    FROM berth_stays
),

ahead AS (
    SELECT
        loss,
        place,
        0 AS signals
    FROM anomalies
    UNION
    SELECT
        a.loss,
        m.next_place AS place,
        a.signals + 1 AS signals
    FROM ahead AS a
    INNER JOIN moves AS m ON a.place = m.place
    WHERE a.signals < $signals_apart
),

points AS (
    SELECT
        loss,
        unnest(list_distinct([tiploc, to_tiploc])) AS tiploc
    FROM anomalies
),

spots AS (
    SELECT
        a.loss,
        if(a.evidence = 'td', a.place, hash('timing point', p.tiploc)) AS spot,
        a.start_s,
        a.end_s
    FROM anomalies AS a
    LEFT JOIN points AS p ON a.loss = p.loss
),

-- Joining each to the one that lasted longest of those begun by then makes the same clusters as all pairs.
so_far AS (
    SELECT DISTINCT
        spot,
        start_s,
        max((end_s, loss)) OVER (PARTITION BY spot ORDER BY start_s) AS latest
    FROM spots
),

sought AS (
    SELECT
        loss,
        place AS spot
    FROM ahead
    UNION
    SELECT
        loss,
        hash('timing point', tiploc) AS spot
    FROM points
)

SELECT DISTINCT
    a.loss,
    b.latest[2] AS other
FROM sought AS s
INNER JOIN anomalies AS a ON s.loss = a.loss
ASOF INNER JOIN so_far AS b ON s.spot = b.spot AND a.end_s + $lull_s > b.start_s
WHERE a.start_s < b.latest[1] + $lull_s
