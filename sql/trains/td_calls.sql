-- The calls of the trains that only TD knows: timings in a row at one place.
WITH placed AS (
    SELECT
        t.train_id,
        s.*,
        p.tiploc,
        coalesce(s.stanox <> lag(s.stanox) OVER in_order, TRUE) AS moved,
        row_number() OVER in_order AS turn
    FROM td_timings AS s
    INNER JOIN td_trains AS t ON s.train = t.train
    INNER JOIN stanox_points AS p ON s.stanox = p.stanox
    WINDOW in_order AS (PARTITION BY s.train ORDER BY s.time_s, s.step_seq, s.stanox, s.event)
),

visits AS (
    SELECT
        *,
        sum(moved::INTEGER) OVER (PARTITION BY train ORDER BY turn)::INTEGER AS seq
    FROM placed
)

SELECT
    train_id,
    train,
    seq,
    tiploc,
    stanox,
    min(time_s) AS arrival_s,
    max(time_s) AS departure_s,
    departure_s - arrival_s > $longest_pass_s OR seq IN (1, max(seq) OVER (PARTITION BY train)) AS stops,
    FALSE AS reverses,
    FALSE AS cancelled,
    FALSE AS resumes
FROM visits
GROUP BY train_id, train, seq, tiploc, stanox
