-- When TD puts each train at a place: the time of a step, interpose or cancel plus its SMART offset.
-- Trains go by a hash of their id.
WITH triggered AS NOT MATERIALIZED (
    SELECT
        l.train,
        s.seq AS step_seq,
        m.stanox,
        m.event,
        epoch(s.time) + m.offset_s AS time_s,
        m.move,
        m.other_berth
    FROM numbered_steps AS s
    INNER JOIN smart_moves AS m ON s.move = m.move
    INNER JOIN step_labels AS l ON s.label = l.label
    WHERE l.train_id IS NOT NULL
),

other_moves AS MATERIALIZED (
    SELECT
        x.move,
        x.other_berth,
        other.move AS other_move
    FROM smart_moves AS x
    INNER JOIN filed_moves AS m ON x.move = m.move
    INNER JOIN filed_moves AS other
        ON m.area_id = other.area_id AND x.other_berth IN (other.from_berth, other.to_berth)
),

other_berths_used AS (
    SELECT
        l.train,
        w.move,
        w.other_berth
    FROM numbered_steps AS s
    INNER JOIN other_moves AS w ON s.move = w.other_move
    INNER JOIN step_labels AS l ON s.label = l.label
)

SELECT
    train,
    step_seq,
    stanox,
    event,
    time_s
FROM triggered
WHERE other_berth IS NULL
UNION ALL
SELECT
    t.train,
    t.step_seq,
    t.stanox,
    t.event,
    t.time_s
FROM triggered AS t
SEMI JOIN other_berths_used AS w ON t.train = w.train AND t.move = w.move AND t.other_berth = w.other_berth
WHERE t.other_berth IS NOT NULL
UNION ALL
SELECT
    hash(train_id) AS train,
    NULL AS step_seq,
    stanox,
    event,
    epoch(time) AS time_s
FROM berth_sightings
WHERE filed_date = $day
