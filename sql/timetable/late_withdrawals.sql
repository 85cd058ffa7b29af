-- The VSTP messages that would take a train out of the day, but were sent after it was due to leave. They
-- tidy the planning system, and say nothing of whether it ran.
WITH withdrawals AS (
    SELECT *
    FROM vstp_schedules
    WHERE
        sent_time > $day_start
        AND if(
            stp = 'C', NOT deleted,
            deleted OR $day NOT BETWEEN start_date AND end_date OR days[isodow($day)] != '1'
        )
),

plans AS (
    SELECT
        s.*,
        l.departure_s
    FROM vstp_schedules AS s
    INNER JOIN vstp_locations AS l ON s.message_id = l.message_id AND l.seq = 1
    UNION ALL BY NAME
    SELECT
        s.*,
        l.departure_s
    FROM extract_schedules AS s
    SEMI JOIN withdrawals AS w ON s.train_uid = w.train_uid
    INNER JOIN extract_locations AS l ON s.extract_id = l.extract_id AND s.position = l.position AND l.seq = 1
),

due AS (
    SELECT
        w.message_id,
        w.sent_time,
        first(p.departure_s ORDER BY p.sent_time DESC, p.stp ASC, p.departure_s DESC) AS departure_s
    FROM withdrawals AS w
    INNER JOIN plans AS p ON w.train_uid = p.train_uid AND coalesce(w.sent_time >= p.sent_time, TRUE)
    WHERE p.stp != 'C' AND $day BETWEEN p.start_date AND p.end_date AND p.days[isodow($day)] = '1'
    GROUP BY w.message_id, w.sent_time
)

SELECT message_id
FROM due
WHERE epoch(sent_time) > departure_s + if(departure_s < $clocks_change_s, $early_zero_s, $late_zero_s)
