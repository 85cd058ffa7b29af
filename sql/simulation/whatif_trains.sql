-- What each plan does to each train.
SELECT
    r.plan,
    t.* EXCLUDE (train, service_date),
    CASE
        WHEN NOT r.sets_out THEN 'cancelled'
        WHEN NOT r.finishes THEN 'part_cancelled'
        WHEN r.most_late_s > 0 THEN 'delayed'
        ELSE 'on_time'
    END AS status,
    round(r.primary_s / 60, 2) AS primary_minutes,
    round(r.reactionary_s / 60, 2) AS reactionary_minutes,
    round(r.turnround_s / 60, 2) AS turnround_minutes,
    if(r.sets_out, r.most_late_s, NULL) AS max_lateness_s,
    if(r.finishes, r.last_late_s, NULL) AS arrival_lateness_s,
    cause.train_id AS caused_by_id
FROM train_results AS r
INNER JOIN simulated_trains AS t ON r.train = t.train
LEFT JOIN simulated_trains AS cause ON r.caused_by = cause.train
ORDER BY r.plan_number, r.train
