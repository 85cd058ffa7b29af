-- Locations that the user has pinned: by coordinates, or to a point along a link given by id or by mileage.
SELECT
    o.code AS tiploc,
    o.easting_m,
    o.northing_m,
    t.link_id,
    t.geometry,
    coalesce((o.mileage_yards - t.start_yards) / nullif(t.end_yards - t.start_yards, 0), 0.5) AS fraction
FROM overrides AS o
LEFT JOIN track_links AS t
    ON
        o.link_id = t.link_id
        OR (
            o.link_id IS NULL
            AND o.elr = t.elr
            AND coalesce(o.track_id = t.track_id, TRUE)
            AND o.mileage_yards BETWEEN least(t.start_yards, t.end_yards)
            AND greatest(t.start_yards, t.end_yards)
        )
WHERE o.kind = 'location'
QUALIFY row_number() OVER (PARTITION BY o.code ORDER BY t.link_id, o.easting_m, o.northing_m) = 1
