-- Matched steps, in the shape that signal_passes reads.
SELECT
    runs.train,
    s.seq,
    0 AS call_seq,
    s.area_id,
    s.from_berth,
    s.to_berth,
    epoch(s.time) AS time_s
FROM train_steps AS s
INNER JOIN runs ON s.train_id = runs.train_id
