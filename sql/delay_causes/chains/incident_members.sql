-- The clusters that amount to an incident: one long stand, or several trains slowed in turn. The head is
-- the first long stand to begin, since a queue grows backwards from it.
SELECT
    unnest(list(a.loss)) AS loss,
    min(a.start_s) AS start_s,
    max(a.end_s) AS end_s,
    count(DISTINCT a.train) AS trains_stopped,
    max(a.evidence_s) AS longest_s,
    sum(a.evidence_s) AS evidence_s,
    arg_min(a.loss, (a.evidence_s < $stoppage_s, a.start_s, a.loss)) AS head,
    strftime($day::DATE, '%Y%m%d-') || row_number() OVER (ORDER BY min(a.start_s), head) AS incident_id
FROM anomalies AS a
INNER JOIN anomaly_clusters AS c ON a.loss = c.loss
GROUP BY c.cluster
HAVING longest_s >= $stoppage_s OR trains_stopped >= $trains_in_turn
