-- When each stint was at a known place.
WITH placed_moves AS (
    SELECT * EXCLUDE (other_berth) FROM smart_moves
    UNION ALL BY NAME
    SELECT * FROM learned_moves
)

SELECT
    s.stint,
    m.stanox,
    hash(t.headcode, m.stanox) AS headcode_there,
    m.event = 'departure' AS departs,
    s.time_ms // 1000 + m.offset_s AS time_s
FROM heard AS s
INNER JOIN placed_moves AS m ON s.move = m.move
INNER JOIN threads AS t ON s.thread = t.thread
