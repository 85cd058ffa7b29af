-- The calls that a portion makes as part of another train: after a join, or before a divide, for as long as
-- both schedules list the same timing points. `onward` is false at the last, where they part.
WITH meetings AS (
    SELECT
        a.other_train_id AS train_id,
        a.train_id AS main_id,
        if(a.category = 'join', 1, -1) AS way,
        arg_min((own.seq, main.seq), (abs(own.arrival_s - main.arrival_s), own.seq, main.seq)) AS seqs
    FROM associations AS a
    INNER JOIN booked_calls AS own ON a.other_train_id = own.train_id AND a.tiploc = own.tiploc
    INNER JOIN booked_calls AS main ON a.train_id = main.train_id AND a.tiploc = main.tiploc
    WHERE a.category IN ('join', 'divide') AND own.service_date = $day AND a.train_id <> a.other_train_id
    GROUP BY a.other_train_id, a.train_id, a.category, a.tiploc
),

shared AS (
    SELECT
        m.train_id,
        m.main_id,
        own.seq,
        arg_min(main.seq, (abs(own.departure_s - main.departure_s), main.seq)) AS main_seq,
        m.way
    FROM meetings AS m
    INNER JOIN booked_calls AS own ON m.train_id = own.train_id AND m.way * (own.seq - m.seqs[1]) >= 0
    INNER JOIN booked_calls AS main
        ON m.main_id = main.train_id AND own.tiploc = main.tiploc AND m.way * (main.seq - m.seqs[2]) >= 0
    WHERE own.seq = m.seqs[1] OR abs(own.departure_s - main.departure_s) <= 120 OR abs(own.arrival_s - main.arrival_s) <= 120
    GROUP BY m.train_id, m.main_id, own.seq, m.way
),

-- Once the main train is cancelled, a portion that carries on does so alone.
running AS (
    SELECT s.*
    FROM shared AS s
    LEFT JOIN day_calls AS main ON s.main_id = main.train_id AND s.main_seq = main.seq
    LEFT JOIN call_times AS own ON s.train_id = own.train_id AND s.seq = own.seq
    WHERE main.cancelled IS NOT true OR own.seq IS NULL
),

stretches AS (
    SELECT
        train_id,
        main_id,
        min(seq) AS first_seq,
        max(seq) AS last_seq
    FROM running
    GROUP BY train_id, main_id, way
    HAVING last_seq > first_seq
)

SELECT
    c.train_id,
    c.seq,
    s.main_id,
    r.main_seq,
    c.seq > s.first_seq AS inward,
    c.seq < s.last_seq AS onward
FROM stretches AS s
INNER JOIN day_calls AS c ON s.train_id = c.train_id AND c.seq BETWEEN s.first_seq AND s.last_seq
LEFT JOIN running AS r ON c.train_id = r.train_id AND c.seq = r.seq AND s.main_id = r.main_id
QUALIFY row_number() OVER (PARTITION BY c.train_id, c.seq ORDER BY onward DESC, s.main_id, inward, r.main_seq) = 1
