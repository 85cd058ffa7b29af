-- The train behind each TRUST id. It is the one that its activation names, else the schedule that its
-- messages fit, else a train known only by that id. An id that was activated for two trains has a row for
-- each.
WITH activations AS (
    SELECT
        trust_id,
        train_uid,
        min(time) AS origin_time,
        min(stanox) AS origin_stanox,
        min(coalesce(sent_time, time)) AS called_time
    FROM day_messages
    WHERE msg_type = '0001'
    GROUP BY trust_id, train_uid
),

id_messages AS (
    SELECT
        trust_id,
        min(coalesce(sent_time, time)) AS first_sent,
        bool_or(msg_type IN ('0001', '0003')) AS is_train,
        bool_or(msg_type = '0003') AS moved,
        list(DISTINCT substr(current_trust_id, 3, 4)) FILTER (current_trust_id IS NOT NULL) AS later_headcodes
    FROM day_messages
    GROUP BY trust_id
),

ids AS (
    SELECT
        h.* EXCLUDE (first_sent),
        a.* EXCLUDE (trust_id, called_time),
        substr(h.trust_id, 3, 4) AS headcode,
        coalesce(a.called_time, h.first_sent) AS called_time
    FROM id_messages AS h
    LEFT JOIN activations AS a ON h.trust_id = a.trust_id
),

unactivated AS (
    SELECT
        ids.trust_id,
        ids.headcode,
        m.stanox,
        epoch(m.planned_time) AS planned_s,
        epoch(m.time) AS time_s,
        count(*) OVER (PARTITION BY ids.trust_id) AS placed
    FROM day_messages AS m
    INNER JOIN ids ON m.trust_id = ids.trust_id
    -- The timetable's own cancellation would fit the schedule that replaces it.
    WHERE ids.train_uid IS NULL AND m.stanox IS NOT NULL AND m.reason_code IS DISTINCT FROM 'PD'
    GROUP BY ids.trust_id, ids.headcode, m.stanox, m.planned_time, m.time
),

free_calls AS (
    SELECT
        c.* REPLACE (coalesce(c.headcode, t.headcode) AS headcode),
        t.train_uid
    FROM stanox_calls AS c
    INNER JOIN scheduled_trains AS t ON c.train_id = t.train_id
    ANTI JOIN ids ON t.train_uid = ids.train_uid
),

agreements AS (
    SELECT
        m.trust_id,
        c.train_uid,
        abs(coalesce(m.planned_s, m.time_s) - c.departure_s) AS error_s
    FROM unactivated AS m
    INNER JOIN free_calls AS c ON m.stanox = c.stanox AND m.headcode = c.headcode
    WHERE
        m.planned_s BETWEEN c.arrival_s - $rounding_s AND c.departure_s + $rounding_s
        OR (
            m.planned_s IS NULL
            AND m.time_s BETWEEN c.arrival_s - $fit_early_s AND c.departure_s + $fit_late_s
        )
    UNION ALL
    -- A disguised headcode says nothing, so the working times must agree exactly, and mostly.
    SELECT
        m.trust_id,
        c.train_uid,
        0 AS error_s
    FROM unactivated AS m
    INNER JOIN free_calls AS c ON m.stanox = c.stanox AND m.planned_s = c.departure_s
    WHERE c.headcode IS NULL OR regexp_full_match(m.headcode, '\d{3}[A-Z]')
    QUALIFY
        count(*) OVER (PARTITION BY m.trust_id, c.train_uid)
        >= greatest($fewest_agreeing, m.placed / $agreeing_one_in)
),

inferred AS (
    SELECT
        trust_id,
        train_uid
    FROM agreements
    GROUP BY trust_id, train_uid
    QUALIFY row_number() OVER (PARTITION BY trust_id ORDER BY count(*) DESC, sum(error_s), train_uid) = 1
),

named AS (
    SELECT
        ids.* REPLACE (coalesce(ids.train_uid, i.train_uid) AS train_uid),
        CASE
            WHEN ids.train_uid IS NOT NULL THEN 'activation'
            WHEN i.train_uid IS NOT NULL THEN 'working_times'
            ELSE 'trust_id'
        END AS method
    FROM ids
    LEFT JOIN inferred AS i ON ids.trust_id = i.trust_id
)

SELECT
    n.*,
    t.train_id IS NOT NULL AS scheduled,
    coalesce(x.reason = 'cancelled', FALSE) AS out_of_timetable,
    coalesce(t.train_id, concat(coalesce(n.train_uid, n.trust_id), strftime($day, '-%Y%m%d'))) AS train_id
FROM named AS n
LEFT JOIN scheduled_trains AS t ON n.train_uid = t.train_uid
LEFT JOIN left_out_schedules AS x ON n.train_uid = x.train_uid
-- TRUST also activates buses and ships.
WHERE
    t.train_id IS NOT NULL
    OR (n.is_train AND n.headcode NOT IN ('0B00', '0S00') AND x.reason IS DISTINCT FROM 'bus or ship')
