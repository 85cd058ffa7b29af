-- Every link, cut wherever a speed or gradient changes. The user's speed comes before OpenStreetMap's.
WITH cuts AS (
    SELECT
        link_id,
        0::DOUBLE AS from_m
    FROM track_links
    UNION
    SELECT
        link_id,
        from_m
    FROM osm_changes
    UNION
    SELECT
        link_id,
        unnest([from_m, to_m]) AS from_m
    FROM listed_stretches
),

stretches AS (
    SELECT
        c.link_id,
        c.from_m,
        lead(c.from_m, 1, round(l.length_m, 1)) OVER (PARTITION BY c.link_id ORDER BY c.from_m) AS to_m,
        o.speed_mph AS osm_mph
    FROM cuts AS c
    INNER JOIN track_links AS l ON c.link_id = l.link_id
    ASOF LEFT JOIN osm_changes AS o ON c.link_id = o.link_id AND c.from_m >= o.from_m
    WHERE c.from_m = 0 OR c.from_m < round(l.length_m, 1)
)

SELECT
    s.link_id,
    s.from_m,
    s.to_m,
    arg_min(u.gradient_permille, u.precedence) AS gradient_permille,
    coalesce(arg_min(u.speed_mph, u.precedence), s.osm_mph) AS speed_mph,
    CASE WHEN count(u.speed_mph) > 0 THEN 'user' WHEN s.osm_mph IS NOT NULL THEN 'osm' END AS source
FROM stretches AS s
LEFT JOIN listed_stretches AS u ON s.link_id = u.link_id AND s.from_m >= u.from_m AND s.from_m < u.to_m
GROUP BY s.link_id, s.from_m, s.to_m, s.osm_mph
