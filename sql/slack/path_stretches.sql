-- The planned path of each pattern, as stretches with one speed and one gradient.
WITH passes AS (
    SELECT
        t.train_id,
        t.seq,
        t.link_id,
        t.direction,
        t.distance_m::DOUBLE AS distance_m,
        t.offset_m::DOUBLE AS offset_m,
        t.length_m::DOUBLE AS length_m,
        round(l.length_m, 1) AS link_m,
        t.link_id = lag(t.link_id) OVER path AND t.direction != lag(t.direction) OVER path AS reverses,
        t.link_id != lag(t.link_id) OVER path
        AND if(t.direction = 1, l.start_node, l.end_node)
        != lag(if(t.direction = 1, l.end_node, l.start_node)) OVER path AS jumps
    FROM traversals AS t
    INNER JOIN track_links AS l ON t.link_id = l.link_id
    WHERE
        t.kind = 'planned' AND ($train_id IS NULL OR t.train_id = $train_id)
        AND t.train_id IN (SELECT k.pattern FROM like_trains AS k)
    WINDOW path AS (PARTITION BY t.train_id ORDER BY t.seq)
),

stretches AS (
    SELECT
        t.*,
        p.speed_mph,
        p.source,
        p.gradient_permille * t.direction AS gradient_permille,
        if(t.direction = 1, p.from_m, t.link_m - p.to_m) - t.offset_m AS begins_m,
        if(t.direction = 1, p.to_m, t.link_m - p.from_m) - t.offset_m AS ends_m
    FROM passes AS t
    INNER JOIN link_profiles AS p ON t.link_id = p.link_id
)

SELECT
    s.train_id,
    s.link_id,
    s.gradient_permille,
    s.distance_m + greatest(s.begins_m, 0) AS start_m,
    coalesce(s.speed_mph, e.estimated_mph) AS speed_mph,
    coalesce(s.source, if(e.estimated_mph IS NULL, 'none', 'timetable')) AS source,
    coalesce(s.reverses AND s.begins_m <= 0, FALSE) AS reverses,
    coalesce(s.jumps AND s.begins_m <= 0, FALSE) AS jumps
FROM stretches AS s
LEFT JOIN speed_estimates AS e ON s.link_id = e.link_id
WHERE s.ends_m >= 0 AND s.begins_m <= s.length_m
ORDER BY s.train_id, s.seq, s.begins_m
