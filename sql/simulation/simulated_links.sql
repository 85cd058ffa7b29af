-- The links, numbered from 0. `up_along` is 1 where running along the geometry is the up direction,
-- -1 where it is the down, and 0 if nothing tells; up is taken to be toward lower mileage.
SELECT
    (row_number() OVER (ORDER BY link_id) - 1)::INTEGER AS link,
    link_id,
    elr,
    coalesce(try_cast(track_id[1] AS INTEGER), 0) AS line,
    coalesce(try_cast(track_id[2] AS INTEGER), 0) AS kind,
    coalesce(sign(start_yards - end_yards), 0) AS up_along,
    start_node,
    end_node,
    start_bearing_deg,
    end_bearing_deg,
    start_easting_m,
    start_northing_m,
    length_m,
    geometry
FROM track_links
ORDER BY link
