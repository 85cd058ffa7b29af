-- The runs and dwells, from one report of a train to its next, over which it lost a minute more than is usual
-- there that day. `leaves` says that the later report is a departure.
WITH reported AS (
    SELECT
        train,
        seq,
        tiploc,
        stops,
        coupled,
        resumes,
        coalesce(arrival_s, departure_s) AS came_s,
        coalesce(departure_s, arrival_s) AS went_s,
        arrival_s IS NULL AS only_leaves,
        greatest(arrived_late_s, 0) AS in_late_s,
        greatest(reported_lateness_s, 0) AS out_late_s,
        came_s - arrived_late_s AS in_due_s,
        went_s - reported_lateness_s AS out_due_s
    FROM call_timings
    WHERE own AND reported_lateness_s IS NOT NULL
),

-- A report that is far out from those on both sides is a wrong one. So a train is taken to have been no later
-- than it could recover from by its next report, and no earlier than it could have become since its last.
bounded AS (
    SELECT
        *,
        lead(in_late_s) OVER run + 2 * $rounding_s + (lead(in_due_s) OVER run - out_due_s) // 2 AS most_s,
        lag(out_late_s) OVER run - 2 * $rounding_s - (in_due_s - lag(out_due_s) OVER run) // 2 AS least_s
    FROM reported
    WINDOW run AS (PARTITION BY train ORDER BY seq)
),

paired AS (
    SELECT
        *,
        lag(seq) OVER run AS from_seq,
        lag(tiploc) OVER run AS from_tiploc,
        lag(stops) OVER run AS from_stop,
        lag(coupled) OVER run AS came_coupled,
        lag(went_s) OVER run AS left_s,
        lag(greatest(out_late_s, least_s - (out_due_s - in_due_s))) OVER run AS left_late_s
    FROM bounded
    WINDOW run AS (PARTITION BY train ORDER BY seq)
),

legs AS (
    SELECT
        train,
        'running' AS kind,
        from_seq,
        seq AS to_seq,
        only_leaves OR NOT stops AS leaves,
        from_tiploc AS tiploc,
        paired.tiploc AS to_tiploc,
        hash(from_tiploc, paired.tiploc, from_stop, stops, only_leaves) AS move_kind,
        left_s AS entry_s,
        came_s AS exit_s,
        in_due_s AS planned_s,
        least(in_late_s, most_s + out_due_s - in_due_s) - left_late_s AS change_s
    FROM paired
    WHERE NOT came_coupled AND NOT resumes
    UNION ALL
    SELECT
        train,
        'dwell' AS kind,
        seq AS from_seq,
        seq AS to_seq,
        TRUE AS leaves,
        tiploc,
        NULL AS to_tiploc,
        hash(from_tiploc, tiploc) AS move_kind,
        came_s AS entry_s,
        went_s AS exit_s,
        out_due_s AS planned_s,
        least(out_late_s, most_s) - greatest(in_late_s, least_s) AS change_s
    FROM paired
    WHERE out_due_s > in_due_s AND NOT coupled
),

-- Where reports are timed a little way from the timing point, every train seems to lose the same.
usual AS (
    SELECT
        move_kind,
        greatest(quantile_disc(change_s, $usual_quantile), 0) AS usual_s
    FROM legs
    GROUP BY move_kind
    HAVING count(*) >= $fewest_legs
)

SELECT
    l.*,
    l.change_s - coalesce(u.usual_s, 0) AS lost_s
FROM legs AS l
LEFT JOIN usual AS u ON l.move_kind = u.move_kind
WHERE lost_s >= $rounding_s
