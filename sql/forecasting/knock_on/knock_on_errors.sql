-- Each knock-on model's errors, by day.
SELECT
    service_date,
    model,
    0 AS horizon,
    count(*) AS cases,
    sum(actual_minutes) AS minutes,
    sum(actual_minutes * actual_minutes) AS squared_minutes,
    sum(forecast_minutes) AS forecast_minutes,
    sum(abs(forecast_minutes - actual_minutes)) AS errors,
    sum(pow(forecast_minutes - actual_minutes, 2)) AS squared_errors,
    count(*) FILTER (abs(forecast_minutes - actual_minutes) <= 5) AS within_5,
    count(*) FILTER (actual_minutes > 60) AS cases_over_60,
    sum(if(actual_minutes > 60, abs(forecast_minutes - actual_minutes), 0)) AS errors_over_60
FROM knock_on_answers
GROUP BY service_date, model
