-- The timing points that many of their trains could not reach or leave in time. Each comes with the places on
-- the track that it is timed from. A train has two legs at a point, and one is enough. A pin is never
-- doubted.
WITH doubted AS (
    SELECT p.tiploc
    FROM timed_pairs AS p
    INNER JOIN locations AS l ON p.tiploc = l.tiploc
    WHERE l.method != 'override'
    GROUP BY p.tiploc
    HAVING sum(p.too_fast_legs) >= $too_fast_share * sum(p.legs)
)

SELECT
    p.tiploc,
    p.other,
    p.running_s,
    p.through_trains,
    p.top_m_s * (p.running_s + $rounding_s) AS reach_m,
    p.too_fast_legs > 0 AS too_fast,
    links.link,
    t.offset_m
FROM timed_pairs AS p
INNER JOIN doubted ON p.tiploc = doubted.tiploc
INNER JOIN location_tracks AS t ON p.other = t.tiploc
INNER JOIN links ON t.link_id = links.link_id
QUALIFY t.distance_m <= min(t.distance_m) OVER (PARTITION BY p.other) + $station_width_m
ORDER BY p.tiploc, p.other, links.link
