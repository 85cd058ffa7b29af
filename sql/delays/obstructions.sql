-- The spells in which another train stood in a held train's way. Bucketing time keeps the joins linear.
WITH waiting AS (
    SELECT
        *,
        unnest(generate_series((due_s - $restart_s) // $bucket_s, exit_s // $bucket_s)) AS bucket
    FROM holds
    WHERE place IS NOT NULL
),

occupied AS (
    SELECT
        *,
        unnest(generate_series(entry_s // $bucket_s, exit_s // $bucket_s)) AS bucket
    FROM occupations
),

-- The route into a berth is set for a train some time before it steps there.
in_berth_ahead AS (
    SELECT DISTINCT
        h.hold,
        o.train AS by_train,
        'berth_ahead' AS method,
        o.certain,
        o.entry_s - $setting_s AS start_s,
        o.exit_s AS clear_s
    FROM waiting AS h
    INNER JOIN occupied AS o ON h.next_place = o.place AND h.bucket = o.bucket AND h.train <> o.train
    WHERE o.entry_s < h.exit_s AND o.exit_s > h.due_s - $restart_s
),

-- At a busy junction something is always crossing, so only what crossed last can explain a hold. A train
-- met head-on had a single line to itself for as long as the hold lasted.
on_conflicting_route AS (
    SELECT DISTINCT
        h.hold,
        p.train AS by_train,
        'conflicting_route' AS method,
        true AS certain,
        if(c.head_on, h.due_s, p.exit_s - $setting_s) AS start_s,
        least(p.next_exit_s, p.exit_s + $setting_s, h.exit_s) AS clear_s
    FROM waiting AS h
    INNER JOIN route_conflicts AS c ON h.place = c.place AND h.next_place = c.next_place
    INNER JOIN passes AS p
        ON
            c.other_place = p.place AND c.other_next_place = p.next_place
            AND h.bucket = p.exit_s // $bucket_s AND h.train <> p.train
    WHERE p.exit_s BETWEEN greatest(h.due_s - $restart_s, h.exit_s - 2 * $setting_s) AND h.exit_s - 1
)

SELECT * FROM in_berth_ahead
UNION ALL
SELECT * FROM on_conflicting_route
