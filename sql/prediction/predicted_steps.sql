-- Learned steps and the steps that fill their blanks, in running order.
WITH together AS (
    SELECT
        *,
        call_seq * 10000 + way_seq AS position,
        -1 AS seq
    FROM learned_steps
    UNION ALL BY NAME
    SELECT * FROM track_steps
)

SELECT
    runs.train_id,
    runs.train_uid,
    row_number() OVER run AS seq,
    t.call_seq,
    t.area_id,
    t.from_berth,
    t.to_berth,
    to_timestamp(round(max(t.time_s) OVER run)) AS time,
    t.method,
    round(t.confidence, 3) AS confidence
FROM together AS t
INNER JOIN runs ON t.train = runs.train
WINDOW run AS (PARTITION BY t.train ORDER BY t.position, t.seq, t.area_id ROWS UNBOUNDED PRECEDING)
