-- Each message with its train and the call that it refers to. A STANOX can cover several timing points, and a
-- train can visit one twice, so the nearest working time decides.
WITH relocations AS (
    SELECT
        trust_id,
        stanox,
        arg_max(original_stanox, (time, original_stanox)) AS original_stanox
    FROM day_messages
    WHERE msg_type = '0008'
    GROUP BY trust_id, stanox
),

sharing_trains AS (
    SELECT * FROM trust_identities
    QUALIFY count(*) OVER (PARTITION BY trust_id) > 1
),

-- Where two trains share an id, a message is for the one booked there then, else for the one last called.
-- The timetable's own cancellation is for the one that it no longer has.
shared_ids AS (
    SELECT
        m.rowid AS message,
        arg_min(i.train_id, (
            i.scheduled AND m.reason_code IS NOT DISTINCT FROM 'PD',
            coalesce(abs(epoch(coalesce(m.planned_time, m.time)) - c.departure_s), 'infinity'),
            i.called_time > m.sent_time,
            -epoch(i.called_time),
            i.train_id
        )) AS train_id
    FROM day_messages AS m
    INNER JOIN sharing_trains AS i ON m.trust_id = i.trust_id
    LEFT JOIN stanox_calls AS c ON i.train_id = c.train_id AND m.stanox = c.stanox
    GROUP BY m.rowid
),

calls AS MATERIALIZED (
    SELECT
        hash(train_id) AS train,
        seq,
        stanox,
        arrival_s,
        departure_s
    FROM stanox_calls
),

messages AS NOT MATERIALIZED (
    SELECT
        m.*,
        m.rowid AS message,
        i.train_id,
        hash(i.train_id) AS train,
        epoch(coalesce(m.planned_time, m.time)) AS due_s,
        if(m.msg_type = '0001', m.stanox, coalesce(m.original_stanox, r.original_stanox, m.stanox))
            AS booked_stanox
    FROM day_messages AS m
    INNER JOIN trust_identities AS i ON m.trust_id = i.trust_id
    LEFT JOIN relocations AS r ON m.trust_id = r.trust_id AND m.stanox = r.stanox
    LEFT JOIN shared_ids AS s ON m.rowid = s.message
    -- An activation matters here only if it starts the train somewhere other than its booked origin.
    WHERE (m.msg_type <> '0001' OR m.original_stanox IS NOT NULL) AND coalesce(i.train_id = s.train_id, TRUE)
),

places AS MATERIALIZED (
    SELECT
        message,
        train,
        booked_stanox,
        due_s,
        planned_time IS NOT NULL AND off_route IS NOT TRUE AS has_working_time,
        event_type = 'ARRIVAL' AS arrives
    FROM messages
    WHERE off_route IS NOT TRUE OR booked_stanox <> stanox
),

by_place AS MATERIALIZED (
    SELECT
        m.message,
        arg_min(c.seq, abs(m.due_s - if(m.arrives, c.arrival_s, c.departure_s)) + c.seq / 1e6) AS seq
    FROM places AS m
    INNER JOIN calls AS c ON m.train = c.train AND m.booked_stanox = c.stanox
    GROUP BY m.message
),

-- The code lists can lack a timing point's STANOX, or be out of date.
unplaced AS MATERIALIZED (
    SELECT m.*
    FROM places AS m
    ANTI JOIN by_place AS p ON m.message = p.message
    WHERE m.has_working_time
),

by_time AS (
    SELECT
        m.message,
        min(c.seq) AS seq
    FROM unplaced AS m
    INNER JOIN calls AS c ON m.train = c.train AND m.due_s = if(m.arrives, c.arrival_s, c.departure_s)
    GROUP BY m.message
)

SELECT
    m.train_id,
    m.trust_id,
    m.msg_type,
    m.time,
    m.sent_time,
    m.planned_time,
    m.stanox,
    m.booked_stanox,
    m.event_type,
    m.automatic,
    m.correction,
    m.off_route,
    m.terminated,
    m.cancellation_type,
    m.reason_code,
    coalesce(p.seq, t.seq) AS call_seq
FROM messages AS m
LEFT JOIN by_place AS p ON m.message = p.message
LEFT JOIN by_time AS t ON m.message = t.message
