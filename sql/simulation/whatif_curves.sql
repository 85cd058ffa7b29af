-- Each plan's delay, minute by minute.
SELECT
    plans.plan,
    to_timestamp($start_s + r.time) AS time,
    round(r.primary_s / 60, 2) AS primary_minutes,
    round(r.reactionary_s / 60, 2) AS reactionary_minutes,
    r.late_trains
FROM curve_results AS r
INNER JOIN recovery_plans AS plans ON r.plan_number = plans.plan_number
ORDER BY r.plan_number, r.time
