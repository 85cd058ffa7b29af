-- Each day's trains, and what became of them. The outcomes add up to the planned trains.
WITH counted AS (
    SELECT
        service_date,
        count(*) FILTER (source <> 'unplanned') AS planned,
        count(*) FILTER (source <> 'unplanned' AND status = 'ran') AS ran,
        count(*) FILTER (source <> 'unplanned' AND status = 'part_cancelled') AS part_cancelled,
        count(*) FILTER (source <> 'unplanned' AND status = 'cancelled') AS cancelled,
        count(*) FILTER (source <> 'unplanned' AND status = 'as_required') AS not_required,
        count(*) FILTER (source <> 'unplanned' AND status = 'no_report') AS no_report,
        count(*) FILTER (source <> 'unplanned' AND status = 'planned') AS not_recorded,
        count(*) FILTER (source = 'unplanned' AND status IN ('ran', 'part_cancelled')) AS unplanned
    FROM trains
    GROUP BY service_date
)

SELECT
    strftime(c.service_date, '%a %-d %b %Y') AS day,
    if(d.planned, c.planned, NULL) AS planned,
    if(d.planned AND d.running, c.ran, NULL) AS ran,
    if(d.planned AND d.trust, c.part_cancelled, nullif(c.part_cancelled, 0)) AS part_cancelled,
    if(d.planned AND d.trust, c.cancelled, nullif(c.cancelled, 0)) AS cancelled,
    if(d.planned AND d.running, c.not_required, NULL) AS not_required,
    if(d.planned AND d.running, c.no_report, NULL) AS no_report,
    if(d.planned, if(d.running, c.not_recorded, c.planned), NULL) AS not_recorded,
    if(d.running, c.unplanned + if(d.planned, 0, c.ran + c.part_cancelled), NULL) AS unplanned
FROM counted AS c
INNER JOIN day_feeds AS d ON c.service_date = d.service_date
ORDER BY c.service_date
