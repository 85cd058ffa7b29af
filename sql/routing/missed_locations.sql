-- The timing points that planned paths skip, though they have a place on the track.
WITH missed AS (
    SELECT
        train_id,
        unnest(missed_calls) AS seq
    FROM routed_paths
    WHERE kind = 'planned'
)

SELECT
    c.tiploc,
    l.name,
    count(DISTINCT c.train_id) AS trains,
    count(DISTINCT c.train_id) FILTER (c.planned_arrival IS NULL OR c.planned_departure IS NULL)
        AS ending_trains
FROM missed
INNER JOIN train_calls AS c ON missed.train_id = c.train_id AND missed.seq = c.seq
INNER JOIN locations AS l ON c.tiploc = l.tiploc
GROUP BY c.tiploc, l.name
