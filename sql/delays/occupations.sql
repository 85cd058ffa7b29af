-- When each berth held a train. Where a step was lost, the train may have been in either berth throughout.
WITH first_passes AS (
    SELECT * FROM passes
    WHERE matched AND entry_s IS NULL
),

last_passes AS (
    SELECT * FROM passes
    WHERE matched AND next_exit_s IS NULL
),

-- No step takes a train into its first berth or out of its last: the signaller's entries mark those times.
changes AS (
    SELECT
        b.place,
        epoch(m.time)::BIGINT AS time_s,
        m.msg_type = 'CC' AS interposed
    FROM td_messages AS m
    INNER JOIN berth_keys AS b ON m.area_id = b.area_id AND if(m.msg_type = 'CC', m.to_berth, m.from_berth) = b.berth
    WHERE m.msg_type IN ('CB', 'CC')
    UNION ALL
    SELECT
        place,
        exit_s AS time_s,
        false AS interposed
    FROM passes
    WHERE place IN (
        SELECT f.place FROM first_passes AS f
        UNION
        SELECT l.next_place FROM last_passes AS l
    )
),

moments AS (
    SELECT
        place,
        time_s,
        bool_or(interposed) AS interposed
    FROM changes
    GROUP BY ALL
),

spells AS (
    SELECT
        train,
        place,
        entry_s,
        exit_s,
        seen_to_enter AS certain
    FROM passes
    WHERE seen_to_enter OR (matched AND exit_s - entry_s <= $longest_unseen_s)
    UNION ALL
    SELECT
        train,
        next_place AS place,
        exit_s AS entry_s,
        next_exit_s AS exit_s,
        false AS certain
    FROM passes
    WHERE matched AND NOT seen_to_go_on AND next_exit_s - exit_s <= $longest_unseen_s
    UNION ALL
    SELECT
        p.train,
        p.place,
        if(m.interposed, m.time_s, p.exit_s - $report_error_s) AS entry_s,
        p.exit_s,
        false AS certain
    FROM first_passes AS p
    ASOF LEFT JOIN moments AS m ON p.place = m.place AND p.exit_s > m.time_s
    UNION ALL
    SELECT
        p.train,
        p.next_place AS place,
        p.exit_s AS entry_s,
        m.time_s AS exit_s,
        false AS certain
    FROM last_passes AS p
    ASOF INNER JOIN moments AS m ON p.next_place = m.place AND p.exit_s < m.time_s
    WHERE m.time_s - p.exit_s <= $longest_unseen_s
)

SELECT *
FROM spells
WHERE exit_s >= entry_s
