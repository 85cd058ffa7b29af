-- Trains by the hour of the UK clock in which they start, and what became of them.
WITH seen AS (
    SELECT
        train_id,
        min(departure_time) AS time
    FROM path_points
    WHERE kind = 'actual' AND seq = 1
    GROUP BY train_id
),

started AS (
    SELECT
        hour(timezone('Europe/London', coalesce(seen.time, t.planned_departure))) AS hour,
        CASE
            WHEN t.source = 'unplanned' THEN if(t.status IN ('ran', 'part_cancelled'), 'unplanned', NULL)
            WHEN d.running THEN t.status
            ELSE 'planned'
        END AS outcome
    FROM trains AS t
    INNER JOIN day_feeds AS d ON t.service_date = d.service_date
    LEFT JOIN seen ON t.train_id = seen.train_id AND t.source = 'unplanned'
)

SELECT
    hour,
    count(*) FILTER (outcome = 'ran') AS ran,
    count(*) FILTER (outcome = 'part_cancelled') AS part_cancelled,
    count(*) FILTER (outcome = 'cancelled') AS cancelled,
    count(*) FILTER (outcome = 'as_required') AS not_required,
    count(*) FILTER (outcome = 'no_report') AS no_report,
    count(*) FILTER (outcome = 'planned') AS not_recorded,
    count(*) FILTER (outcome = 'unplanned') AS unplanned
FROM started
WHERE hour IS NOT NULL
GROUP BY hour
ORDER BY hour
