-- When each train should be running. Its end is `open` if nothing says where it goes or that it got there.
WITH finished AS (
    SELECT DISTINCT train_id
    FROM trust_reports
    WHERE terminated
)

SELECT
    p.train_id,
    t.uncalled,
    min(p.departure_s) AS start_s,
    max(p.arrival_s) AS end_s,
    arg_min(p.reported, (p.departure_s, p.reported)) AS started,
    arg_max(p.reported, (p.arrival_s, p.reported)) AND (NOT t.unplanned OR f.train_id IS NOT NULL) AS finished,
    t.unplanned AND f.train_id IS NULL AS open_ended
FROM expected_places AS p
INNER JOIN known_trains AS t ON p.train_id = t.train_id
LEFT JOIN finished AS f ON p.train_id = f.train_id
GROUP BY p.train_id, t.uncalled, t.unplanned, f.train_id
