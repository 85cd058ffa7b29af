-- The moves that are steps from one berth to another.
SELECT * FROM td_moves
WHERE is_step
