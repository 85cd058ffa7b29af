-- The plans side by side.
SELECT
    plans.plan,
    count(*) FILTER (r.most_late_s > 0) AS delayed_trains,
    count(*) FILTER (NOT r.finishes) AS cancelled_trains,
    round(coalesce(sum(r.primary_s), 0) / 60, 2) AS primary_minutes,
    round(coalesce(sum(r.reactionary_s), 0) / 60, 2) AS reactionary_minutes,
    round(primary_minutes + reactionary_minutes + $penalty_minutes * cancelled_trains, 2) AS cost_minutes,
    round(coalesce(sum(r.last_late_s), 0) / 60, 2) AS destination_minutes,
    coalesce(max(r.most_late_s), 0) AS max_lateness_s,
    to_timestamp($start_s + any_value(plans.recovered_s)) AS recovery_time
FROM recovery_plans AS plans
LEFT JOIN train_results AS r ON plans.plan_number = r.plan_number
GROUP BY plans.plan_number, plans.plan
ORDER BY plans.plan_number
