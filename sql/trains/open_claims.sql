-- The claims still standing. A train is in one place at a time, so it cannot take a run that moves while one
-- that it already has is moving; describers overlap at their fringes, so two of them are given more room.
WITH stays AS (
    SELECT
        run,
        train_id,
        area_id,
        min(start_s) AS start_s,
        max(end_s) AS end_s
    FROM run_stints
    GROUP BY run, train_id, area_id
),

clashes AS (
    SELECT
        c.run,
        c.train_id
    FROM claims AS c
    INNER JOIN stays AS w ON c.run = w.run
    INNER JOIN stays AS held ON c.train_id = held.train_id
    WHERE
        least(w.end_s - held.start_s, held.end_s - w.start_s)
        > if(w.area_id = held.area_id, $same_area_overlap_s, $overlap_s)
)

SELECT c.*
FROM claims AS c
SEMI JOIN stays AS s ON c.run = s.run AND s.train_id IS NULL
ANTI JOIN clashes AS x ON c.run = x.run AND c.train_id = x.train_id
