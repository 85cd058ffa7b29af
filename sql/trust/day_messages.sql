-- The TRUST messages of the trains that start on this day. An id recurs in later months, but not within the
-- days in view. Its activation dates it; without one, its last two digits are the day of the month at origin.
WITH activated AS (
    SELECT
        trust_id,
        arg_max(service_date, (sent_time, time)) AS origin_date
    FROM trust_messages
    WHERE msg_type = '0001'
    GROUP BY trust_id
),

-- Some archives file later messages under the revised id.
revised AS (
    SELECT
        m.current_trust_id,
        min(m.trust_id) AS trust_id
    FROM trust_messages AS m
    ANTI JOIN activated AS a ON m.current_trust_id = a.trust_id
    WHERE m.msg_type = '0007'
    GROUP BY m.current_trust_id
),

named AS (
    SELECT m.* REPLACE (coalesce(r.trust_id, m.trust_id) AS trust_id)
    FROM trust_messages AS m
    LEFT JOIN revised AS r ON m.trust_id = r.current_trust_id
    WHERE m.trust_id IS NOT NULL
)

SELECT
    m.* EXCLUDE (
        service_date, schedule_start_date, schedule_end_date, schedule_type, schedule_source, wtt_id,
        platform,
        toc_id
    )
FROM named AS m
LEFT JOIN activated AS a ON m.trust_id = a.trust_id
WHERE $day = coalesce(
    a.origin_date,
    CASE try_cast(right(m.trust_id, 2) AS INTEGER)
        WHEN day(m.service_date - 1) THEN m.service_date - 1
        WHEN day(m.service_date + 1) THEN m.service_date + 1
        ELSE m.service_date
    END
)
