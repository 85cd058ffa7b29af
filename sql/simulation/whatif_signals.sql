-- The signals that each plan's trains pass late.
SELECT
    plans.plan,
    t.train_id,
    r.seq,
    to_timestamp($start_s + r.planned) AS planned_time,
    to_timestamp($start_s + r.planned + r.late_s) AS time,
    r.late_s AS lateness_s
FROM signal_results AS r
INNER JOIN recovery_plans AS plans ON r.plan_number = plans.plan_number
INNER JOIN simulated_trains AS t ON r.train = t.train
ORDER BY r.plan_number, r.train, r.seq
