-- When each chain was at a known place.
WITH placed_moves AS (
    SELECT * EXCLUDE (other_berth) FROM smart_moves
    UNION ALL BY NAME
    SELECT * FROM learned_moves
)

SELECT
    s.chain,
    m.stanox,
    hash(t.headcode, m.stanox) AS headcode_there,
    m.event = 'departure' AS departs,
    s.time_ms // 1000 + m.offset_s AS time_s
FROM chained_messages AS s
INNER JOIN placed_moves AS m ON s.move = m.move
INNER JOIN area_descriptions AS t ON s.description = t.description
