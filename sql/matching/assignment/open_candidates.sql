-- The candidates still open: the run is unassigned, and conflicts with none that the train already has.
WITH ruled_out AS (
    SELECT
        x.run,
        x.train_id
    FROM run_conflicts AS x
    SEMI JOIN assigned_chains AS held ON x.other_run = held.run AND x.train_id = held.train_id
)

SELECT c.*
FROM all_candidates AS c
ANTI JOIN assigned_runs AS a ON c.run = a.run
ANTI JOIN ruled_out AS x ON c.run = x.run AND c.train_id = x.train_id
