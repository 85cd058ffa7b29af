-- A cross-section of the railway at each location: where each track comes closest to it. A link that is
-- nearest at one of its ends is left out if the track carries on from there and comes closer still.
WITH nearby AS (
    SELECT
        n.*,
        t.start_node,
        t.end_node,
        CASE
            WHEN n.offset_m < $rounding_m THEN t.start_node
            WHEN n.offset_m > t.length_m - $rounding_m THEN t.end_node
        END AS nearest_node
    FROM nearby_links AS n
    INNER JOIN track_links AS t ON n.link_id = t.link_id
),

link_ends AS (
    SELECT
        tiploc,
        distance_m,
        unnest([start_node, end_node]) AS node
    FROM nearby
)

SELECT
    n.tiploc,
    n.link_id,
    n.offset_m,
    round(n.distance_m, 1) AS distance_m
FROM nearby AS n
ANTI JOIN link_ends AS e
    ON n.tiploc = e.tiploc AND n.nearest_node = e.node AND n.distance_m > e.distance_m + $rounding_m
QUALIFY row_number() OVER (PARTITION BY n.tiploc ORDER BY n.distance_m, n.link_id) <= $most_tracks
