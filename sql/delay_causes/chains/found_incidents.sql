-- Each incident at the head of its queue, with the minutes that lead back to it.
SELECT
    costs.* EXCLUDE (root),
    to_timestamp(m.start_s) AS start_time,
    to_timestamp(m.end_s) AS end_time,
    head.train_id,
    head.train_uid,
    head.area_id,
    head.berth,
    head.tiploc,
    head.to_tiploc,
    head.evidence,
    m.trains_stopped,
    if(m.longest_s >= $stoppage_s, 'stoppage', 'repeated') AS method,
    round(m.evidence_s / (m.evidence_s + $stoppage_s), 2) AS confidence,
    coalesce(mid.geometry, a.geometry) AS geometry
FROM incident_members AS m
INNER JOIN traced_losses AS head ON m.loss = head.loss
INNER JOIN anomalies AS a ON m.loss = a.loss
INNER JOIN delay_costs AS costs ON m.incident_id = costs.incident_id
LEFT JOIN midway_points AS mid ON m.loss = mid.loss
WHERE m.loss = m.head
