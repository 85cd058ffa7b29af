-- Where each track passes abreast of each station and junction. One that is far from any track has wrong
-- coordinates, and is left out.
SELECT
    p.place,
    t.link_id,
    t.offset_m,
    l.elr,
    coalesce(l.elr = arg_min(l.elr, (t.distance_m, t.link_id)) OVER (PARTITION BY t.tiploc), TRUE) AS own_line
FROM location_tracks AS t
INNER JOIN end_places AS p ON t.tiploc = p.tiploc
INNER JOIN track_links AS l ON t.link_id = l.link_id
WHERE p.through
QUALIFY t.distance_m <= $abreast_m + least(min(t.distance_m) OVER (PARTITION BY t.tiploc), $abreast_m)
