-- The parts of each run that TRUST's latest messages leave out. They are its `start` up to `to_seq`, its
-- `end` from `from_seq`, or a `middle` between the two. A reinstatement undoes a cancellation from its own
-- place on.
WITH changes AS (
    SELECT DISTINCT
        m.train_id,
        m.msg_type,
        m.call_seq,
        m.cancellation_type,
        m.reason_code,
        m.time,
        (m.msg_type <> '0001', coalesce(m.sent_time, m.time), m.time, m.msg_type) AS sent_order,
        -- `PD` on call is the timetable's own cancellation, which TRUST announces an hour or two ahead.
        coalesce(
            (m.reason_code LIKE 'P%' AND least(m.time, m.sent_time) <= $plan_fixed)
            OR (m.reason_code = 'PD' AND m.cancellation_type = 'ON CALL'),
            FALSE
        ) AS in_advance
    FROM placed_messages AS m
    SEMI JOIN called_trains AS t ON m.train_id = t.train_id AND m.trust_id = t.trust_id
    WHERE m.msg_type IN ('0001', '0002', '0005', '0006')
),

-- Each message with the one that gives its reason: for a reinstatement, the cancellation that it answers.
with_causes AS (
    SELECT
        train_id,
        msg_type,
        call_seq,
        row_number() OVER in_order AS turn,
        {
            'seq': if(cancellation_type IN ('ON CALL', 'AT ORIGIN'), 1, call_seq),
            'kind': cancellation_type,
            'reason': reason_code,
            'in_advance': in_advance
        } AS own,
        if(
            msg_type = '0005',
            last_value(if(msg_type = '0002', own, NULL) IGNORE NULLS) OVER in_order,
            own
        ) AS cause,
        count(*) FILTER (msg_type IN ('0002', '0005'))
            OVER (in_order ROWS BETWEEN 1 FOLLOWING AND UNBOUNDED FOLLOWING)
            AS later_changes
    FROM changes
    WINDOW in_order AS (PARTITION BY train_id ORDER BY sent_order, -call_seq, cancellation_type, reason_code)
),

parts AS (
    SELECT
        *,
        CASE
            WHEN msg_type = '0002' THEN 'end'
            WHEN msg_type = '0005' AND cause['seq'] > 1 THEN 'middle'
            ELSE 'start'
        END AS part
    FROM with_causes
    WHERE if(msg_type = '0002', later_changes = 0, msg_type = '0006' OR call_seq IS NOT NULL)
    QUALIFY part = 'middle' OR turn = max(turn) OVER (PARTITION BY train_id, part)
)

SELECT
    c.train_id,
    c.part,
    c.cause['seq'] AS from_seq,
    c.call_seq AS to_seq,
    c.cause['kind'] AS cancellation_type,
    c.cause['reason'] AS reason_code,
    c.cause['in_advance'] IS TRUE AS in_advance
FROM parts AS c
-- A movement outweighs a message that says the train never got there.
ANTI JOIN latest_reports AS r
    ON
        c.train_id = r.train_id AND c.msg_type = '0005'
        AND (c.part = 'middle' OR c.cause IS NULL)
        AND c.call_seq > r.call_seq
        AND r.call_seq + (r.event = 'departure')::INTEGER > coalesce(c.cause['seq'], 0)
WHERE CASE c.part
    WHEN 'start' THEN coalesce(c.call_seq > 1, TRUE)
    WHEN 'middle' THEN c.call_seq > c.cause['seq']
    ELSE TRUE
END
