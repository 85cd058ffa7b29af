-- The tracks that a line section is judged with, where its own is in doubt over most of its length. Each has
-- the weight of its section's occupancy in their mean. One known to carry its own trains is left out.
WITH doubted AS (
    SELECT
        s.*,
        d.kind
    FROM section_links AS s
    INNER JOIN doubtful_links AS d ON s.link_id = d.link_id
    QUALIFY 2 * sum(s.length_m) OVER (PARTITION BY s.section, d.kind) >= s.section_m
),

beside AS (
    SELECT
        d.*,
        unnest(p.parallel_link_ids) AS other_id
    FROM doubted AS d
    INNER JOIN parallel_tracks AS p ON d.link_id = p.link_id
),

open_tracks AS (
    SELECT
        b.*,
        o.section AS other_section,
        1 + count(*) OVER (PARTITION BY b.link_id, b.kind) AS tracks
    FROM beside AS b
    LEFT JOIN section_links AS o ON b.other_id = o.link_id
    LEFT JOIN doubted AS d ON b.other_id = d.link_id AND b.kind = d.kind
    WHERE d.link_id IS NOT NULL OR coalesce(if(b.kind = 'planned', o.planned_trains, o.actual_trains), 0) = 0
),

-- A section is judged with as many tracks as most of its length has, and by those lengths alone.
judged AS (
    SELECT
        *,
        sum(length_m / (tracks - 1)) OVER (PARTITION BY section, kind, tracks) AS judged_m
    FROM open_tracks
    QUALIFY 2 * judged_m > section_m
),

in_doubt AS (
    SELECT DISTINCT
        section,
        kind
    FROM doubted
)

SELECT
    d.section,
    d.kind,
    coalesce(j.tracks, 1) AS tracks,
    j.other_section,
    round(sum(j.length_m / j.judged_m), 6) AS share
FROM in_doubt AS d
LEFT JOIN judged AS j ON d.section = j.section AND d.kind = j.kind
GROUP BY ALL
