-- Movements, without those that a correction or a repeat supersedes.
WITH movements AS NOT MATERIALIZED (
    SELECT
        *,
        rowid AS message,
        hash(concat(train_id, ' ', call_seq, ' ', booked_stanox, event_type)) AS occasion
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

successions AS (
    SELECT
        m.message,
        lead(m.correction) OVER (
            PARTITION BY m.occasion
            ORDER BY m.sent_time, m.correction, m.time, m.automatic, m.terminated, m.planned_time, m.stanox
        ) AS corrected,
        m.occasion,
        m.time,
        (m.sent_time, m.correction, m.automatic, m.terminated, m.planned_time, m.stanox) AS recency
    FROM movements AS m
    SEMI JOIN repeated AS r ON m.occasion = r.occasion
),

superseded AS (
    SELECT message
    FROM successions
    QUALIFY
        corrected
        OR row_number() OVER (PARTITION BY occasion, time ORDER BY corrected IS true ASC, recency DESC) > 1
)

SELECT
    m.train_id,
    m.time,
    m.call_seq,
    m.stanox,
    m.planned_time,
    lower(m.event_type) AS event,
    m.automatic,
    coalesce(m.correction, false) AS corrected,
    coalesce(m.terminated, false) AS terminated,
    m.call_seq IS NULL AND (t.train_id IS NOT NULL OR m.off_route IS true) AS off_route
FROM movements AS m
ANTI JOIN superseded AS s ON m.message = s.message
LEFT JOIN scheduled_trains AS t ON m.train_id = t.train_id
