-- Each lateness model's errors, by day and horizon. Horizon 0 is all. Only the chosen model has an interval.
WITH offered AS (
    SELECT
        service_date,
        target_seq - seq AS ahead,
        arrived_late_s,
        low_lateness_s,
        high_lateness_s,
        abs(persistence - arrived_late_s) AS persistence_error,
        model AS chosen,
        unnest(['persistence', 'less_allowances', 'constant', 'trees']) AS offered_by,
        abs(unnest([persistence, less_allowances, constant, trees]) - arrived_late_s) AS error
    FROM lateness_answers
    WHERE arrived_late_s IS NOT NULL
)

SELECT
    service_date,
    offered_by AS model,
    coalesce(ahead, 0) AS horizon,
    count(*) AS cases,
    sum(error) AS errors,
    sum(error * error) AS squared_errors,
    sum(persistence_error) AS persistence_errors,
    sum((arrived_late_s BETWEEN low_lateness_s AND high_lateness_s)::DOUBLE) FILTER (offered_by = chosen)
        AS covered,
    sum(high_lateness_s - low_lateness_s) FILTER (offered_by = chosen) AS widths
FROM offered
GROUP BY GROUPING SETS ((service_date, offered_by, ahead), (service_date, offered_by))
