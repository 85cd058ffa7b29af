-- When each train should be running. It is `open_ended` if nothing says where it goes or that it got there.
WITH finished AS (
    SELECT DISTINCT train_id
    FROM recent_reports
    WHERE terminated
)

SELECT
    p.train_id,
    t.uncalled,
    min(p.departure_s) AS start_s,
    max(p.arrival_s) AS end_s,
    min(p.departure_s) FILTER (p.reported) = start_s AS started,
    t.unplanned AND f.train_id IS NULL AS open_ended,
    max(p.arrival_s) FILTER (p.reported) = end_s AND NOT open_ended AS finished
FROM expected_places AS p
INNER JOIN known_trains AS t ON p.train_id = t.train_id
LEFT JOIN finished AS f ON p.train_id = f.train_id
GROUP BY p.train_id, t.uncalled, t.unplanned, f.train_id
