-- Each plan's delay, minute by minute.
SELECT
    plan,
    to_timestamp($start_s + time) AS time,
    round(primary_s / 60, 2) AS primary_minutes,
    round(reactionary_s / 60, 2) AS reactionary_minutes,
    late_trains
FROM curve_results
ORDER BY plan_number, time
