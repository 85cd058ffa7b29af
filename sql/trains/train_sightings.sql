-- When TD puts each train at a place: the time of a step plus its SMART offset.
WITH triggered AS (
    SELECT
        s.train_id,
        s.seq AS step_seq,
        s.area_id,
        m.stanox,
        m.event,
        m.other_berth,
        epoch(s.time) + m.offset_s AS time_s
    FROM train_steps AS s
    INNER JOIN smart_moves AS m ON s.move = m.move
    WHERE s.train_id IS NOT NULL
)

SELECT * EXCLUDE (area_id, other_berth)
FROM triggered
WHERE other_berth IS NULL
UNION ALL
SELECT t.* EXCLUDE (area_id, other_berth)
FROM triggered AS t
SEMI JOIN train_steps AS s
    ON t.train_id = s.train_id AND t.area_id = s.area_id AND t.other_berth IN (s.from_berth, s.to_berth)
WHERE t.other_berth IS NOT NULL
