-- The minutes that lead back to each initial delay, and in rows of their own, to each incident.
SELECT
    root,
    incident_id,
    count(DISTINCT train) AS trains_affected,
    round(sum(if(by_train IS NULL, lost_s, 0)) / 60, 2) AS primary_minutes,
    round(sum(if(by_train IS NULL, 0, lost_s)) / 60, 2) AS reactionary_minutes
FROM traced_losses
GROUP BY GROUPING SETS ((root), (incident_id))
