-- The one schedule that applies to each UID on the day, cancellations included.
-- The last record for a key (UID, start date, STP) stands, unless it is a delete. Of those that cover the
-- day, VSTP beats the extracts, then the earliest STP letter wins, then the latest record. A schedule sent
-- after the day only fills a blank.
WITH records AS (
    SELECT
        s.*,
        s.extract_id AS batch_id,
        e.turn,
        'cif' AS source,
        FALSE AS after_day
    FROM extract_schedules AS s
    INNER JOIN applied_extracts AS e ON s.extract_id = e.extract_id
    UNION ALL BY NAME
    SELECT
        *,
        message_id AS batch_id,
        0 AS position,
        'vstp' AS source,
        sent_time >= $day_end AS after_day
    FROM vstp_schedules
    WHERE message_id NOT IN (SELECT w.message_id FROM late_withdrawals AS w)
),

standing AS (
    SELECT c.*
    FROM records AS c
    ANTI JOIN records AS later
        ON
            c.train_uid = later.train_uid
            AND c.start_date = later.start_date
            AND c.stp = later.stp
            AND c.source = later.source
            AND NOT later.after_day
            AND (later.sent_time, later.turn, later.position, later.batch_id)
            > (c.sent_time, c.turn, c.position, c.batch_id)
    WHERE NOT c.deleted AND $day BETWEEN c.start_date AND c.end_date AND c.days[isodow($day)] = '1'
)

SELECT
    *,
    train_uid || strftime($day, '-%Y%m%d') AS train_id,
    dense_rank() OVER (ORDER BY train_uid)::INTEGER AS train_no
FROM standing
QUALIFY row_number() OVER (
    PARTITION BY train_uid
    ORDER BY
        after_day ASC, source = 'vstp' DESC, stp ASC,
        sent_time DESC, turn DESC, position DESC, batch_id DESC
) = 1
