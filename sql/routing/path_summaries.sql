-- Each path's summary, with those on one path together. A timing point with no place on the track never
-- reached the search, but the path misses it all the same.
WITH unplaced AS (
    SELECT
        c.train_id,
        count(*) AS planned_points,
        count(*) FILTER (c.cancelled IS NOT TRUE) AS actual_points
    FROM train_calls AS c
    ANTI JOIN places ON c.tiploc = places.tiploc
    GROUP BY c.train_id
)

SELECT
    s.* EXCLUDE (missed_calls),
    n.train_uid,
    coalesce(if(s.kind = 'planned', u.planned_points, u.actual_points), 0) AS unplaced_points,
    round(s.passed_points / (s.points + unplaced_points), 3) AS confidence
FROM routed_paths AS s
INNER JOIN trains_by_route AS n ON s.train_id = n.train_id
LEFT JOIN unplaced AS u ON s.train_id = u.train_id
ORDER BY s.path, s.train_id, s.kind
