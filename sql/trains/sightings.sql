-- When each stint was at a known place.
WITH placed_moves AS (
    SELECT * EXCLUDE (other_berth) FROM smart_moves
    UNION ALL BY NAME
    SELECT * FROM learned_moves
)

SELECT
    c.stint,
    t.stint_rank,
    s.headcode,
    m.stanox,
    m.event,
    s.time_s + m.offset_s AS time_s
FROM steps AS s
INNER JOIN step_stints AS c ON s.step = c.step
INNER JOIN stints AS t ON c.stint = t.stint
INNER JOIN placed_moves AS m ON s.move = m.move
