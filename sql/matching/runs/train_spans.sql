-- When each train should be running, under each of its headcodes. It is `open_ended` if nothing says where it
-- goes or that it got there.
WITH finished AS (
    SELECT DISTINCT train
    FROM recent_reports
    WHERE terminated
)

SELECT
    t.train_id,
    t.headcode,
    t.uncalled,
    min(p.departure_s) AS start_s,
    max(p.arrival_s) AS end_s,
    min(p.departure_s) FILTER (p.reported) = start_s AS started,
    t.unplanned AND f.train IS NULL AS open_ended,
    max(p.arrival_s) FILTER (p.reported) = end_s AND NOT open_ended AS finished
FROM expected_places AS p
INNER JOIN train_headcodes AS t ON p.train = t.train
LEFT JOIN finished AS f ON p.train = f.train
GROUP BY t.train_id, t.headcode, t.uncalled, t.unplanned, f.train
