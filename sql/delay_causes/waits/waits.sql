-- Each hold shared out among its causes, so that no second has two: first the train's own stock, then the
-- trains in its way in the order that they cleared. Steps and timing points both say who was in the way from
-- when until when, and differ only in how soon after that a held train is seen to move.
WITH obstructions AS (
    SELECT * FROM berths_ahead
    UNION ALL
    SELECT * FROM crossing_trains
    UNION ALL
    SELECT * FROM trains_in_way
),

spells AS (
    SELECT
        o.* EXCLUDE (start_s),
        h.train,
        h.evidence,
        if(h.evidence = 'td', $move_off_s, $headway_s) AS restart_s,
        greatest(o.start_s, h.due_s, t.end_s) AS from_s,
        least(o.clear_s + restart_s, h.exit_s) AS to_s,
        abs(h.signal_s - o.clear_s) <= restart_s AS releases,
        h.kind <> 'late_start' AND to_s - from_s >= $threshold_s AS lengthy,
        o.certain AND o.clear_s > h.signal_s + restart_s AS stayed
    FROM obstructions AS o
    INNER JOIN holds AS h ON o.hold = h.hold
    LEFT JOIN turnround_waits AS t ON o.hold = t.hold
    -- A train that was still there when this one moved off was not what held it.
    WHERE to_s > from_s AND NOT stayed
    QUALIFY
        o.method = 'berth_ahead'
        OR NOT bool_or(o.method = 'berth_ahead' AND releases) OVER (PARTITION BY o.hold)
),

-- A train's share ends when it clears, if the next is already in the way by then.
ordered AS (
    SELECT
        *,
        row_number() OVER cleared AS turn,
        coalesce(lead(from_s) OVER cleared <= to_s, FALSE) AS hands_on,
        if(hands_on, least(to_s, greatest(clear_s, lead(from_s) OVER cleared)), to_s) AS end_s
    FROM spells
    WINDOW cleared AS (PARTITION BY hold ORDER BY clear_s, certain, by_train, method, from_s)
),

-- A train is blamed if the held one moved off as it cleared, or as the last of an unbroken succession did,
-- or if it stood in the way for long. Being close ahead of a train that ran slowly is not enough.
blamed AS (
    SELECT *
    FROM ordered
    QUALIFY
        lengthy
        OR first_value(if(releases OR NOT hands_on, releases, NULL) IGNORE NULLS) OVER (
            PARTITION BY hold ORDER BY turn ROWS BETWEEN CURRENT ROW AND UNBOUNDED FOLLOWING
        )
),

shared AS (
    SELECT
        hold,
        train,
        evidence,
        by_train,
        method,
        certain,
        greatest(from_s, max(end_s) OVER earlier) AS start_s,
        end_s
    FROM blamed
    WINDOW earlier AS (PARTITION BY hold ORDER BY turn ROWS BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING)
)

-- Whole-minute times can make a minute out of nothing, so one train must have cost the other two. Unless it
-- was seen to be ahead all the way, it must have been a long wait.
SELECT
    * EXCLUDE (train, evidence),
    'conflict' AS cause
FROM shared
WHERE end_s > start_s
WINDOW pair AS (PARTITION BY train, by_train)
QUALIFY
    evidence = 'td'
    OR sum(end_s - start_s) OVER pair >= if(bool_or(certain) OVER pair, 2 * $rounding_s, $threshold_s)
UNION ALL BY NAME
SELECT
    *,
    TRUE AS certain,
    'turnround' AS cause
FROM turnround_waits
