-- The trains that could start in either of the hours that the clock reads alike in October, with the seconds
-- to add to their times. A permanent schedule means the first hour, and a short-term one does not say.
-- TRUST's headers keep true time, so a prompt report settles it, as does a call after the first departure had
-- gone. `shift_s` is null if nothing does.
WITH doubtful AS (
    SELECT
        t.*,
        c.departs_s
    FROM day_outcomes AS t
    INNER JOIN timed_calls AS c ON t.train_id = c.train_id AND c.seq = 1
    WHERE t.stp != 'P' AND c.departs_s BETWEEN $clocks_back_s - 3600 AND $clocks_back_s - 1
),

activations AS (
    SELECT * FROM trust_messages
    WHERE msg_type = '0001'
),

-- A movement with no activation is known by the headcode in its id.
movements AS (
    SELECT
        m.stanox,
        m.time,
        coalesce(a.train_uid, substr(m.trust_id, 3, 4)) AS known_as
    FROM trust_messages AS m
    LEFT JOIN activations AS a ON m.trust_id = a.trust_id
    WHERE
        m.msg_type = '0003'
        AND (abs(epoch(m.sent_time) - epoch(m.time)) < $prompt_s OR epoch(m.time) >= $clocks_back_s + 3600)
),

reported AS (
    SELECT
        d.train_id,
        arg_min(epoch(m.time) - coalesce(c.departs_s, c.arrives_s), (m.time, c.seq)) AS late_s
    FROM doubtful AS d
    INNER JOIN timed_calls AS c ON d.train_id = c.train_id
    INNER JOIN movements AS m ON c.stanox = m.stanox AND m.known_as IN (d.train_uid, d.headcode)
    GROUP BY d.train_id
),

called AS (
    SELECT
        train_uid,
        min(sent_time) AS sent_time
    FROM activations
    GROUP BY train_uid
)

SELECT
    d.train_id,
    CASE
        WHEN r.late_s >= 3600 - $most_early_s THEN 3600
        WHEN r.late_s IS NOT NULL THEN 0
        WHEN epoch(a.sent_time) > d.departs_s THEN 3600
    END AS shift_s
FROM doubtful AS d
LEFT JOIN reported AS r ON d.train_id = r.train_id
LEFT JOIN called AS a ON d.train_uid = a.train_uid
