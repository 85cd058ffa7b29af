-- The pairs of runs that cannot both be one train. They move at the same time, or they pass its only call at
-- a place well apart. Describers overlap at their fringes, so runs in two of them are given more room.
WITH train_chains AS MATERIALIZED (
    SELECT
        s.* REPLACE (c.train_id AS train_id),
        TRUE AS is_candidate
    FROM all_candidates AS c
    INNER JOIN run_chains AS s ON c.run = s.run
    UNION ALL
    SELECT
        s.*,
        FALSE AS is_candidate
    FROM run_chains AS s
    SEMI JOIN all_candidates AS c ON s.train_id = c.train_id
),

stays AS (
    SELECT
        run,
        train_id,
        is_candidate,
        area_id,
        min(start_s) AS start_s,
        max(end_s) AS end_s
    FROM train_chains
    GROUP BY run, train_id, is_candidate, area_id
),

revisited AS (
    SELECT
        train,
        stanox
    FROM expected_places
    WHERE train IN (SELECT hash(c.train_id) FROM all_candidates AS c)
    GROUP BY train, stanox
    HAVING count(*) > 1
),

passes AS (
    SELECT
        r.run,
        r.train_id,
        r.is_candidate,
        s.stanox,
        s.departs,
        s.time_s
    FROM train_chains AS r
    INNER JOIN chain_timings AS s ON r.chain = s.chain
    ANTI JOIN revisited AS v ON hash(r.train_id) = v.train AND s.stanox = v.stanox
)

SELECT
    a.train_id,
    a.run,
    b.run AS other_run
FROM stays AS a
INNER JOIN stays AS b ON a.train_id = b.train_id AND a.run <> b.run
WHERE
    a.is_candidate
    AND least(a.end_s - b.start_s, b.end_s - a.start_s)
    > if(a.area_id = b.area_id, $same_area_overlap_s, $overlap_s)
UNION
SELECT
    a.train_id,
    a.run,
    b.run AS other_run
FROM passes AS a
INNER JOIN passes AS b ON a.train_id = b.train_id AND a.stanox = b.stanox AND a.departs = b.departs
WHERE a.is_candidate AND a.run <> b.run AND abs(a.time_s - b.time_s) > $hand_over_s
