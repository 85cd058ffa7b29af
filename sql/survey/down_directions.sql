-- Each link's centre line, and whether down trains run along it (1) or against it (-1).
SELECT
    link_id,
    geometry,
    CASE track_id[1]
        WHEN '1' THEN -normal_direction
        WHEN '2' THEN normal_direction
        ELSE if(end_yards < start_yards, -1, 1)
    END AS down_direction
FROM track_links
ORDER BY link_id
