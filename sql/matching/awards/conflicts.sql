-- The pairs of runs that cannot both be one train: they move at the same time, or they pass its only call at
-- a place well apart. Describers overlap at their fringes, so runs in two of them are given more room.
WITH suitors AS MATERIALIZED (
    SELECT
        s.stint,
        s.run,
        c.train_id,
        s.area_id,
        s.start_s,
        s.end_s,
        TRUE AS waiting
    FROM claims AS c
    INNER JOIN run_stints AS s ON c.run = s.run
    WHERE s.train_id IS NULL
    UNION ALL
    SELECT
        s.stint,
        s.run,
        s.train_id,
        s.area_id,
        s.start_s,
        s.end_s,
        FALSE AS waiting
    FROM run_stints AS s
    SEMI JOIN claims AS c ON s.train_id = c.train_id
),

stays AS (
    SELECT
        run,
        train_id,
        waiting,
        area_id,
        min(start_s) AS start_s,
        max(end_s) AS end_s
    FROM suitors
    GROUP BY run, train_id, waiting, area_id
),

revisited AS (
    SELECT
        train,
        stanox
    FROM expected_places
    WHERE train IN (SELECT hash(c.train_id) FROM claims AS c)
    GROUP BY train, stanox
    HAVING count(*) > 1
),

passes AS (
    SELECT
        r.run,
        r.train_id,
        r.waiting,
        s.stanox,
        s.departs,
        s.time_s
    FROM suitors AS r
    INNER JOIN sightings AS s ON r.stint = s.stint
    ANTI JOIN revisited AS v ON hash(r.train_id) = v.train AND s.stanox = v.stanox
)

SELECT
    a.train_id,
    a.run,
    b.run AS other_run
FROM stays AS a
INNER JOIN stays AS b ON a.train_id = b.train_id AND a.run <> b.run
WHERE
    a.waiting
    AND least(a.end_s - b.start_s, b.end_s - a.start_s)
    > if(a.area_id = b.area_id, $same_area_overlap_s, $overlap_s)
UNION
SELECT
    a.train_id,
    a.run,
    b.run AS other_run
FROM passes AS a
INNER JOIN passes AS b ON a.train_id = b.train_id AND a.stanox = b.stanox AND a.departs = b.departs
WHERE a.waiting AND a.run <> b.run AND abs(a.time_s - b.time_s) > $hand_over_s
