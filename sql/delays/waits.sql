-- Each hold shared out among its causes, so that no second has two: first the train's own stock, then the
-- trains in its way in the order that they cleared. A conflicting route counts only if the berth ahead
-- does not account for the end of the hold.
WITH spells AS (
    SELECT
        o.*,
        h.exit_s,
        greatest(o.start_s, h.due_s, t.end_s) AS from_s,
        least(o.clear_s + $restart_s, h.exit_s) AS to_s
    FROM obstructions AS o
    INNER JOIN holds AS h ON o.hold = h.hold
    LEFT JOIN turnrounds AS t ON o.hold = t.hold
    WHERE to_s > from_s
    QUALIFY
        o.method = 'berth_ahead'
        OR NOT bool_or(o.method = 'berth_ahead' AND to_s = h.exit_s) OVER (PARTITION BY o.hold)
),

-- A train's share ends when it clears if the next is already in the way by then.
bounded AS (
    SELECT
        *,
        least(to_s, greatest(clear_s, lead(from_s) OVER cleared)) AS handed_on_s,
        if(lead(from_s) OVER cleared IS NULL, to_s, handed_on_s) AS end_s
    FROM spells
    WINDOW cleared AS (PARTITION BY hold ORDER BY clear_s, certain, by_train, method, start_s)
),

shared AS (
    SELECT
        hold,
        by_train,
        method,
        certain,
        greatest(from_s, max(end_s) OVER earlier) AS start_s,
        end_s
    FROM bounded
    WINDOW earlier AS (
        PARTITION BY hold ORDER BY clear_s, certain, by_train, method, bounded.start_s
        ROWS BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING
    )
)

SELECT
    *,
    'conflict' AS cause
FROM shared
WHERE end_s > start_s
UNION ALL BY NAME
SELECT
    *,
    true AS certain,
    'turnround' AS cause
FROM turnrounds
