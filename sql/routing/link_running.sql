-- Each link's line, the ways that it is normally and usually run, and whether it has a parallel track.
SELECT
    dense_rank() OVER (ORDER BY t.elr) AS line,
    t.normal_direction,
    coalesce(p.usual_direction - t.normal_direction, 0) AS keeping_left,  -- 0 unless it is reversible
    coalesce(len(p.parallel_link_ids) > 0, FALSE) AS paralleled
FROM track_links AS t
LEFT JOIN parallel_tracks AS p ON t.link_id = p.link_id
ORDER BY t.link_id
