-- Waits of one train on another, by cause.
SELECT
    if(cause = 'conflict', 'Another train in the way', 'Late incoming working') AS cause,
    count(*) AS waits,
    count(DISTINCT train_id) AS trains,
    round(sum(delay_s) / 60)::INTEGER AS delay_min,
    if(
        $incidents_known,
        round(100 * coalesce(sum(delay_s) FILTER (incident_id IS NOT NULL), 0) / sum(delay_s))::INTEGER,
        NULL
    ) AS due_to_incidents_pct,
    max(depth) AS longest_chain
FROM knock_on
GROUP BY knock_on.cause
ORDER BY knock_on.cause
