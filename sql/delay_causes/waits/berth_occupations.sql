-- The spells for which a train was in each berth that another waited for. Where a step was lost, the train
-- may have been in either berth throughout.
WITH first_passes AS (
    SELECT * FROM berth_passes
    WHERE matched AND entry_s IS NULL AND place IN (SELECT h.next_place FROM holds AS h)
),

last_passes AS (
    SELECT
        p.*,
        c.there_s AS arrival_s
    FROM berth_passes AS p
    LEFT JOIN call_timings AS c ON p.train = c.train AND c.ends
    WHERE p.matched AND p.next_exit_s IS NULL AND p.next_place IN (SELECT h.next_place FROM holds AS h)
),

-- No step takes a train into its first berth or out of its last: the signaller's entries mark those times.
changes AS (
    SELECT
        b.place,
        epoch(m.time)::BIGINT AS time_s,
        m.msg_type
    FROM td_messages AS m
    INNER JOIN
        berth_keys AS b
        ON m.area_id = b.area_id AND if(m.msg_type = 'CC', m.to_berth, m.from_berth) = b.berth
    WHERE m.msg_type IN ('CB', 'CC')
    UNION ALL
    SELECT
        place,
        exit_s AS time_s,
        'CA' AS msg_type
    FROM berth_passes
),

-- Of the changes in one second, an interpose counts first, and then a cancel.
moments AS MATERIALIZED (
    SELECT
        *,
        CASE msg_type WHEN 'CC' THEN 0.5 WHEN 'CB' THEN 0.25 ELSE 0 END::DOUBLE AS weight,
        place IN (SELECT f.place FROM first_passes AS f) AS at_start,
        place IN (SELECT l.next_place FROM last_passes AS l) AS at_end
    FROM changes
    WHERE at_start OR at_end
),

starts AS (
    SELECT * FROM moments
    WHERE at_start
),

ends AS (
    SELECT * FROM moments
    WHERE at_end
),

spells AS (
    SELECT
        train,
        place,
        entry_s,
        exit_s,
        seen_to_enter AS certain
    FROM berth_passes
    WHERE seen_to_enter OR matched
    UNION ALL
    SELECT
        train,
        next_place AS place,
        exit_s AS entry_s,
        next_exit_s AS exit_s,
        FALSE AS certain
    FROM berth_passes
    WHERE matched AND NOT seen_to_go_on
    UNION ALL
    SELECT
        p.train,
        p.place,
        greatest(if(m.msg_type = 'CC', m.time_s, p.exit_s - $rounding_s), p.exit_s - $longest_unseen_s)
            AS entry_s,
        p.exit_s,
        FALSE AS certain
    FROM first_passes AS p
    ASOF LEFT JOIN starts AS m ON p.place = m.place AND p.exit_s > m.time_s + m.weight
    UNION ALL
    SELECT
        p.train,
        p.next_place AS place,
        p.exit_s AS entry_s,
        -- Unless its description was cancelled, the train is there at least until it reaches its destination.
        if(m.msg_type = 'CB', m.time_s, greatest(m.time_s, p.arrival_s)) AS exit_s,
        FALSE AS certain
    FROM last_passes AS p
    ASOF LEFT JOIN ends AS m ON p.next_place = m.place AND p.exit_s < m.time_s - m.weight
),

slots AS (
    SELECT
        next_place,
        unnest(generate_series((due_s - $longest_restart_s) // $slot_s, signal_s // $slot_s + 1)) AS slot
    FROM holds
    WHERE place IS NOT NULL
)

-- Few spells are near a hold, and sifting them is much cheaper than sorting them all.
SELECT *
FROM spells
WHERE
    exit_s >= entry_s AND (certain OR exit_s - entry_s <= $longest_unseen_s)
    AND (
        exit_s - entry_s > $slot_s
        OR hash(place, exit_s // $slot_s) IN (SELECT hash(s.next_place, s.slot) FROM slots AS s)
    )
