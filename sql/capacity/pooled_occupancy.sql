-- Each compressed hour, and each whole day (which has no hour), with tracks in doubt taken together.
-- A junction's routes are in doubt if a line that runs into it is.
WITH beside AS (
    SELECT
        s.section,
        s.kind,
        c.hour,
        sum((s.share * c.occupied_s)::DECIMAL(18, 3)) AS occupied_s
    FROM shared_tracks AS s
    INNER JOIN compressed_hours AS c ON s.other_section = c.section AND s.kind = c.kind
    GROUP BY ALL
),

in_doubt AS (
    SELECT
        m.section,
        s.kind,
        max(if(m.section = s.section, s.tracks, 1)) AS tracks
    FROM shared_tracks AS s
    INNER JOIN section_links AS l ON s.section = l.section
    INNER JOIN section_members AS m ON l.link = m.link
    GROUP BY ALL
)

SELECT
    c.* EXCLUDE (occupied_s),
    c.occupied_s AS routed_s,
    d.section IS NULL AS track_known,
    coalesce(d.tracks, 1) AS tracks,
    (c.occupied_s + coalesce(b.occupied_s, 0)) / coalesce(d.tracks, 1) AS occupied_s
FROM compressed_hours AS c
LEFT JOIN in_doubt AS d ON c.section = d.section AND c.kind = d.kind
LEFT JOIN beside AS b ON c.section = b.section AND c.kind = b.kind AND c.hour IS NOT DISTINCT FROM b.hour
