-- Movements, without those that a correction or a repeat supersedes.
WITH movements AS (
    SELECT *
    FROM placed_messages
    WHERE msg_type = '0003' AND event_type IN ('ARRIVAL', 'DEPARTURE')
    WINDOW sent AS (
        PARTITION BY train_id, call_seq, booked_stanox, event_type
        ORDER BY sent_time, correction, time, automatic, terminated, planned_time, stanox, off_route
    )
    QUALIFY lead(correction) OVER sent IS NOT true AND lead(time) OVER sent IS DISTINCT FROM time
)

SELECT
    m.train_id,
    m.call_seq,
    m.stanox,
    m.time,
    m.planned_time,
    lower(m.event_type) AS event,
    m.automatic,
    coalesce(m.correction, false) AS corrected,
    coalesce(m.terminated, false) AS terminated,
    m.call_seq IS NULL AND (t.train_id IS NOT NULL OR m.off_route IS true) AS off_route
FROM movements AS m
LEFT JOIN scheduled_trains AS t ON m.train_id = t.train_id
