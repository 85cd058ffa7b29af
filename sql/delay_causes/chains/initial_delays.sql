-- The start of each chain of losses, with the minutes that lead back to it.
SELECT
    t.* REPLACE (if(t.by_train IS NULL, t.kind, 'untraced') AS kind),
    costs.* EXCLUDE (root, incident_id)
FROM traced_losses AS t
INNER JOIN delay_costs AS costs ON t.loss = costs.root
