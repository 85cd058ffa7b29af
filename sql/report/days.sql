-- Each day's trains, and what became of them.
WITH travelled AS (
    SELECT
        service_date,
        round(sum(planned_km))::BIGINT AS planned_km,
        round(sum(actual_km))::BIGINT AS actual_km
    FROM link_use
    GROUP BY service_date
)

SELECT
    strftime(t.service_date, '%a %-d %b %Y') AS day,
    countif(t.source != 'unplanned') AS planned_trains,
    if(k.actual_km IS NULL, NULL, countif(t.status IN ('ran', 'part_cancelled'))) AS ran,
    if(k.actual_km IS NULL, NULL, countif(t.status = 'cancelled')) AS cancelled,
    if(k.actual_km IS NULL, NULL, countif(t.status = 'as_required')) AS not_required,
    if(k.actual_km IS NULL, NULL, countif(t.status = 'no_report')) AS no_report,
    if(k.actual_km IS NULL, NULL, countif(t.source = 'unplanned')) AS unplanned,
    k.planned_km,
    k.actual_km
FROM trains AS t
LEFT JOIN travelled AS k ON t.service_date = k.service_date
GROUP BY t.service_date, k.planned_km, k.actual_km
ORDER BY t.service_date
