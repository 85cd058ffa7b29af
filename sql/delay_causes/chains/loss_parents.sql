-- The loss that led to each wait. It is whatever was holding the other train for most of the wait, else
-- that train's largest loss not yet regained. If that train had lost nothing, this one had missed its own
-- path, and its own largest loss is to blame.
WITH trains_to_blame AS (
    SELECT
        loss,
        start_s,
        end_s,
        unnest([by_train, if(cause = 'conflict', train, NULL)]) AS train,
        unnest([1, 2]) AS preference
    FROM losses
    WHERE by_train IS NOT NULL
),

candidates AS (
    SELECT
        w.loss,
        earlier.loss AS parent,
        w.preference,
        earlier.lost_s,
        2 * (earlier.end_s - greatest(earlier.start_s, w.start_s)) >= w.end_s - w.start_s AS at_the_time
    FROM trains_to_blame AS w
    INNER JOIN losses AS earlier ON w.train = earlier.train AND w.loss > earlier.loss
    WHERE earlier.recovered_s IS NULL OR earlier.recovered_s > w.start_s
)

SELECT
    loss,
    arg_min(parent, (preference, NOT at_the_time, -lost_s, parent)) AS parent
FROM candidates
GROUP BY loss
