-- The survey's route for each pair of places that a step joins, one row for each arc in running order.
WITH stretches AS (
    SELECT
        a.place AS from_place,
        b.place AS to_place,
        unnest(r.link_ids) AS link_id,
        unnest(r.directions) AS direction,
        generate_subscripts(r.link_ids, 1) AS seq,
        r.steps > 0 AND r.service_date < $day AS travelled
    FROM step_routes AS r
    INNER JOIN berth_places AS a ON r.area_id = a.area_id AND r.from_berth = a.berth
    INNER JOIN berth_places AS b ON r.area_id = b.area_id AND r.to_berth = b.berth
    WHERE len(r.link_ids) > 0 AND a.place != b.place
    QUALIFY row_number() OVER (
        PARTITION BY a.place, b.place ORDER BY r.steps DESC, r.area_id ASC, r.from_berth ASC, r.to_berth ASC
    ) = 1
)

SELECT
    s.from_place,
    s.to_place,
    s.travelled,
    2 * links.link + (s.direction < 0)::INTEGER AS arc
FROM stretches AS s
INNER JOIN links ON s.link_id = links.link_id
ORDER BY s.from_place, s.to_place, s.seq
