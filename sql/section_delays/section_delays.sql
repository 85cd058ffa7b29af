-- The change in lateness over each section, with earliness counted as zero (Armstrong et al., Table 3).
-- The train in front is the one planned, whether or not it was reported, unless its path went unused.
-- A train that may be in either of October's repeated hours has no known lateness.
WITH spaced AS (
    -- Only the columns that it needs go through the sort.
    SELECT
        s.rowid AS section,
        epoch(s.planned_start) - lag(epoch(s.planned_start)) OVER same_road AS planned_headway_s
    FROM sections AS s
    ANTI JOIN trains AS t ON s.train_id = t.train_id AND (t.status = 'as_required' OR t.hour_uncertain)
    WINDOW same_road AS (PARTITION BY s.road ORDER BY s.planned_start, hash(s.train_id, s.seq))
)

SELECT
    s.*,
    spaced.planned_headway_s,
    greatest(s.end_lateness_s, 0) - greatest(s.start_lateness_s, 0) AS delay_s,
    delay_s >= $threshold_s AS over_threshold
FROM sections AS s
INNER JOIN spaced ON s.rowid = spaced.section
WHERE s.start_lateness_s IS NOT NULL AND s.end_lateness_s IS NOT NULL
