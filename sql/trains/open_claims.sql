-- The claims still standing. A train is in one place at a time, so it cannot take a run that moves while one
-- that it already has is moving; describers overlap at their fringes, so two of them are given more room.
WITH waiting AS (
    SELECT
        c.run,
        c.train_id,
        s.area_id,
        s.start_s,
        s.end_s
    FROM claims AS c
    INNER JOIN run_stints AS s ON c.run = s.run
    WHERE s.train_id IS NULL
),

standing AS (
    SELECT
        w.run,
        w.train_id
    FROM waiting AS w
    LEFT JOIN run_stints AS held ON w.train_id = held.train_id
    GROUP BY w.run, w.train_id
    HAVING NOT bool_or(
        held.run IS NOT NULL
        AND least(w.end_s, held.end_s) - greatest(w.start_s, held.start_s)
        > if(w.area_id = held.area_id, $same_area_overlap_s, $overlap_s)
    )
)

SELECT c.*
FROM claims AS c
SEMI JOIN standing AS s ON c.run = s.run AND c.train_id = s.train_id
