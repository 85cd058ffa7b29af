-- The tracks that pass the TIPLOCs in $codes. They are those that trains are timed on there (the links in
-- $timed), or else the nearest, and the others of the same line that lie abreast of them.
WITH tracks AS (
    SELECT
        t.tiploc,
        links.link,
        links.elr,
        t.offset_m,
        t.distance_m,
        list_contains($timed::INTEGER[], links.link) AS timed
    FROM location_tracks AS t
    INNER JOIN simulated_links AS links ON t.link_id = links.link_id
    WHERE list_contains($codes, t.tiploc)
),

anchors AS (
    SELECT * FROM tracks
    QUALIFY rank() OVER (ORDER BY if(timed, -1, distance_m)) = 1
)

SELECT
    t.link,
    min(t.offset_m) AS offset_m
FROM tracks AS t
INNER JOIN anchors AS a
    ON t.tiploc = a.tiploc AND t.elr IS NOT DISTINCT FROM a.elr
WHERE abs(t.distance_m - a.distance_m) <= $abreast_m
GROUP BY t.link
ORDER BY t.link
