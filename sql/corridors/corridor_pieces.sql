-- The part of each link that each corridor covers: in the direction of travel, and along the link's geometry.
WITH covered AS (
    SELECT
        s.owner,
        k.seq,
        k.link_id,
        k.direction,
        k.link_m,
        least(k.offset_m + greatest(s.start_m - k.entry_m, 0), k.link_m)::DOUBLE AS start_m,
        least(k.offset_m + least(s.end_m - k.entry_m, k.length_m), k.link_m)::DOUBLE AS end_m
    FROM corridor_stretches AS s
    INNER JOIN leg_links AS k ON s.from_place = k.from_place AND s.to_place = k.to_place
)

SELECT
    *,
    if(direction = 1, start_m, link_m - start_m) AS from_m,
    if(direction = 1, end_m, link_m - end_m) AS to_m
FROM covered
WHERE end_m > start_m
