-- Movements, without those that a correction or a repeat supersedes.
WITH movements AS NOT MATERIALIZED (
    SELECT
        *,
        rowid AS message,
        hash(train_id, call_seq, booked_stanox, event_type) AS occasion
    FROM placed_messages
    WHERE msg_type = '0003' AND event_type IN ('ARRIVAL', 'DEPARTURE')
),

-- Few occasions are reported twice, and only those need sorting.
repeated AS (
    SELECT occasion
    FROM movements
    GROUP BY occasion
    HAVING count(*) > 1
),

repeats AS (
    SELECT
        m.*,
        row_number() OVER (
            PARTITION BY m.occasion, m.time
            ORDER BY (m.sent_time, m.correction, m.automatic, m.terminated, m.planned_time, m.stanox) DESC
        ) > 1 AS is_repeat
    FROM movements AS m
    SEMI JOIN repeated AS r ON m.occasion = r.occasion
),

superseded AS (
    SELECT message
    FROM repeats
    QUALIFY
        is_repeat
        OR lead(correction) OVER (PARTITION BY occasion, is_repeat ORDER BY sent_time, correction, time)
)

SELECT
    m.train_id,
    m.time,
    m.call_seq,
    m.stanox,
    m.planned_time,
    if(m.event_type = 'ARRIVAL', 'arrival', 'departure') AS event,
    m.automatic,
    coalesce(abs(epoch(m.sent_time) - epoch(m.time)) < $prompt_s, FALSE) AS prompt,
    coalesce(m.correction, FALSE) AS corrected,
    coalesce(m.terminated, FALSE) AS terminated,
    m.call_seq IS NULL AND (t.train_id IS NOT NULL OR m.off_route IS TRUE) AS off_route
FROM movements AS m
ANTI JOIN superseded AS s ON m.message = s.message
LEFT JOIN scheduled_trains AS t ON m.train_id = t.train_id
