-- When each stint was at a place that SMART knows.
SELECT
    c.stint,
    s.headcode,
    m.stanox,
    m.event,
    s.time_s + m.offset_s AS time_s
FROM steps AS s
INNER JOIN step_stints AS c ON s.step = c.step
INNER JOIN smart_moves AS m ON s.move = m.move
