-- Trains by the hour of the UK clock in which they start, and what became of them.
WITH started AS (
    SELECT
        hour(timezone('Europe/London', coalesce(seen.departure_time, t.planned_departure))) AS hour,
        CASE
            WHEN t.source = 'unplanned' THEN if(t.status IN ('ran', 'part_cancelled'), 'unplanned', NULL)
            WHEN d.running THEN t.status
            ELSE 'planned'
        END AS outcome
    FROM trains AS t
    INNER JOIN day_feeds AS d ON t.service_date = d.service_date
    LEFT JOIN path_points AS seen
        ON t.train_id = seen.train_id AND t.source = 'unplanned' AND seen.kind = 'actual' AND seen.seq = 1
)

SELECT * RENAME (as_required AS not_required, planned AS not_recorded)
FROM started PIVOT (
    count(*) FOR outcome IN (
        'ran', 'part_cancelled', 'cancelled', 'as_required', 'no_report', 'planned', 'unplanned'
    )
)
WHERE hour IS NOT NULL
ORDER BY hour
