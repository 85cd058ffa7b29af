-- The signals that each plan's trains pass late, and the links that they enter late.
SELECT
    r.*,
    t.train_id,
    to_timestamp($start_s + r.planned) AS planned_time,
    to_timestamp($start_s + r.planned + r.lateness_s) AS time
FROM passing_results AS r
INNER JOIN simulated_trains AS t ON r.train = t.train
