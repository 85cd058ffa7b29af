-- The change in lateness over each section, with earliness counted as zero (Armstrong et al., Table 3).
-- The train in front is the one planned, whether or not it was reported, unless its path went unused.
-- A train that may be in either of October's repeated hours has no known lateness.
WITH unused AS (
    SELECT train_id FROM trains
    WHERE status = 'as_required' OR hour_uncertain
),

-- Only the columns that it needs go through the sort.
spaced AS (
    SELECT
        rowid AS section,
        epoch(planned_start) - lag(epoch(planned_start)) OVER same_road AS planned_headway_s
    FROM sections
    WHERE train_id NOT IN (SELECT u.train_id FROM unused AS u)
    WINDOW same_road AS (
        PARTITION BY road
        ORDER BY planned_start, hash(train_id, seq)
    )
)

SELECT
    s.*,
    spaced.planned_headway_s,
    greatest(s.end_lateness_s, 0) - greatest(s.start_lateness_s, 0) AS delay_s,
    delay_s >= $threshold_s AS over_threshold
FROM sections AS s
INNER JOIN spaced ON s.rowid = spaced.section
WHERE s.start_lateness_s IS NOT NULL AND s.end_lateness_s IS NOT NULL
