-- The calls that a portion makes as part of another train. They are after a join, or before a divide, for as
-- long as both schedules list the same timing points. `onward` is false at the last, where they part.
WITH portion_calls AS MATERIALIZED (
    SELECT
        c.*,
        a.train_id AS main_id,
        a.tiploc AS junction,
        if(a.category = 'join', 1, -1) AS way
    FROM associations AS a
    INNER JOIN day_calls AS c ON a.other_train_id = c.train_id
    WHERE a.category IN ('join', 'divide') AND a.train_id <> a.other_train_id
),

-- Materialising the portions first keeps the planner from pairing all calls at a timing point.
pairs AS (
    SELECT
        own.*,
        main.seq AS main_seq,
        least(abs(own.arrival_s - main.arrival_s), abs(own.departure_s - main.departure_s)) AS apart_s
    FROM portion_calls AS own
    INNER JOIN stanox_calls AS main ON own.main_id = main.train_id AND own.tiploc = main.tiploc
),

met AS (
    SELECT
        *,
        arg_min((seq, main_seq), (apart_s, seq, main_seq)) FILTER (tiploc = junction)
            OVER (PARTITION BY train_id, main_id, junction, way) AS meeting
    FROM pairs
),

shared AS (
    SELECT
        train_id,
        main_id,
        seq,
        way,
        arg_min(main_seq, (apart_s, main_seq)) AS main_seq
    FROM met
    WHERE
        way * (seq - meeting[1]) >= 0 AND way * (met.main_seq - meeting[2]) >= 0
        AND (seq = meeting[1] OR apart_s <= $together_s)
    GROUP BY train_id, main_id, seq, way
),

-- Once the main train is cancelled, a portion that carries on does so alone.
running AS (
    SELECT s.*
    FROM shared AS s
    LEFT JOIN day_calls AS main ON s.main_id = main.train_id AND s.main_seq = main.seq
    LEFT JOIN call_times AS own ON hash(s.train_id) = own.train AND s.seq = own.seq
    WHERE main.cancelled IS NOT TRUE OR own.seq IS NULL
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
QUALIFY
    row_number() OVER (PARTITION BY c.train_id, c.seq ORDER BY NOT onward, s.main_id, inward, r.main_seq) = 1
