-- A step follows the one that brought its description into the berth, unless the description was cancelled,
-- interposed afresh or left standing in between: any of those can be one train ending and another starting.
-- `turn` orders a berth's events by second, then as step in (0), step out (1), and cancel or interpose (2).
WITH events AS (
    SELECT
        hash(concat(area_id, to_berth, headcode)) AS slot,
        time_s * 4 AS turn,
        move,
        step
    FROM steps
    UNION ALL
    SELECT
        hash(concat(area_id, from_berth, headcode)) AS slot,
        time_s * 4 + 1 AS turn,
        move,
        step
    FROM steps
    UNION ALL
    SELECT
        hash(concat(area_id, if(msg_type = 'CC', to_berth, from_berth), headcode)) AS slot,
        time_s * 4 + 2 AS turn,
        0::UBIGINT AS move,
        NULL AS step
    FROM heard
    WHERE msg_type IN ('CB', 'CC')
),

paired AS (
    SELECT
        step,
        turn,
        lag(step) OVER berth AS earlier_step,
        lag(turn) OVER berth AS earlier_turn
    FROM events
    WINDOW berth AS (PARTITION BY slot ORDER BY turn, move)
)

SELECT
    earlier_step AS earlier,
    step AS later,
    turn - earlier_turn = 1 AS same_second
FROM paired
WHERE
    turn % 4 = 1 AND earlier_turn % 4 = 0
    AND turn - earlier_turn <= 4 * $standing_s AND step <> earlier_step
