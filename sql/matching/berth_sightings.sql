-- The times that SMART takes from an interpose (`I`) or a cancel (`C`). Such a message belongs to the chain
-- that starts or ends in its berth, else to one of its description nearby, else to the train due there.
WITH reporting AS (
    SELECT
        m.*,
        s.stanox,
        if(s.event IN ('A', 'C'), 'arrival', 'departure') AS reported,
        quantile_disc(coalesce(s.offset_s, 0), 0.5) AS offset_s
    FROM td_moves AS m
    INNER JOIN smart_steps AS s
        ON
            m.area_id = s.area_id AND s.step_type = CASE m.msg_type WHEN 'CC' THEN 'I' WHEN 'CB' THEN 'C' END
            AND if(m.msg_type = 'CC', m.to_berth, m.from_berth)
            = if(s.step_type = 'I', coalesce(s.to_berth, s.from_berth), coalesce(s.from_berth, s.to_berth))
    WHERE s.event IN ('A', 'B', 'C', 'D') AND s.stanox IS NOT NULL
    GROUP BY ALL
),

messages AS MATERIALIZED (
    SELECT
        r.*,
        t.headcode,
        h.time_ms // 1000 AS sent_s,
        row_number() OVER (ORDER BY h.time_ms, h.description, h.move, r.stanox, r.reported) AS message
    FROM chained_messages AS h
    INNER JOIN reporting AS r ON h.move = r.move
    INNER JOIN area_descriptions AS t ON h.description = t.description
),

by_chain AS (
    SELECT
        m.message,
        m.stanox,
        m.reported,
        s.chain,
        s.train_id,
        s.train_date,
        if(
            m.msg_type = 'CC',
            m.to_berth = s.first_berth AND m.sent_s <= s.start_s,
            m.from_berth = s.last_berth AND m.sent_s >= s.end_s
        ) IS TRUE AS adjoins,
        greatest(s.start_s - m.sent_s, m.sent_s - s.end_s, 0) AS apart_s
    FROM messages AS m
    INNER JOIN final_chains AS s ON m.area_id = s.area_id AND m.headcode = s.headcode
    WHERE apart_s <= if(adjoins, $earliest_s, $hand_over_s)
    QUALIFY row_number() OVER (PARTITION BY m.message ORDER BY NOT adjoins, apart_s, s.chain) = 1
),

by_timetable AS (
    SELECT
        m.message,
        m.stanox,
        m.reported,
        t.train_id,
        t.train_date,
        abs(m.sent_s + m.offset_s - if(m.reported = 'arrival', p.arrival_s, p.departure_s)) AS apart_s
    FROM messages AS m
    ANTI JOIN by_chain AS s ON m.message = s.message
    INNER JOIN train_headcodes AS h ON m.headcode = h.headcode
    INNER JOIN expected_places AS p ON h.train = p.train AND m.stanox = p.stanox
    INNER JOIN known_trains AS t ON h.train = t.train
    WHERE apart_s <= $late_scale_s
    QUALIFY row_number() OVER (PARTITION BY m.message ORDER BY apart_s, t.train_id) = 1
),

offered AS (
    SELECT * FROM by_chain
    UNION ALL BY NAME
    SELECT * FROM by_timetable
),

-- Signallers put a description back, or clear it late, so only the best message for each visit counts.
best AS (
    SELECT *
    FROM offered
    WHERE train_id IS NOT NULL
    QUALIFY row_number() OVER (
        PARTITION BY train_id, stanox, reported, if(adjoins, chain, NULL) ORDER BY apart_s, message
    ) = 1 AND (adjoins OR bool_or(adjoins) OVER (PARTITION BY train_id, stanox, reported) IS NOT TRUE)
)

SELECT
    b.train_id,
    b.train_date AS filed_date,
    b.stanox,
    b.reported AS event,
    to_timestamp(m.sent_s + m.offset_s) AS time
FROM best AS b
INNER JOIN messages AS m ON b.message = m.message
WHERE m.sent_s >= epoch($decide_start) AND m.sent_s < epoch($decide_end)
