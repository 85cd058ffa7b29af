-- The supposed delays, with their costs and places.
SELECT
    c.*,
    coalesce(l.name, c.tiploc) AS name,
    to_timestamp(c.onset_s) AS planned_departure,
    $chosen AS model,
    l.geometry
FROM supposed_costs AS c
LEFT JOIN locations AS l ON c.tiploc = l.tiploc
