-- Each corridor's hours. Where no feed could have seen a train, the lack of one is unknown and not a zero.
WITH unwatched AS (
    SELECT p.owner
    FROM corridor_pieces AS p
    INNER JOIN utilisation AS u ON p.link_id = u.link_id
    GROUP BY p.owner
    HAVING count(u.actual_trains) = 0
)

SELECT
    c.*,
    n.hour_start,
    NOT $has_running OR u.hour_start IS NOT NULL OR w.owner IS NOT NULL AS feed_gap,
    if($has_plan, n.planned, NULL) AS planned_trains,
    if(feed_gap, nullif(n.actual, 0), n.actual) AS actual_trains
FROM corridor_entries AS n
INNER JOIN corridors AS c ON n.start_place = c.start_place AND n.end_place = c.end_place
LEFT JOIN unrecorded_hours AS u ON n.hour_start = u.hour_start
LEFT JOIN unwatched AS w ON c.owner = w.owner
