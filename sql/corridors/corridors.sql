-- Each corridor with its names.
WITH ends AS (
    SELECT DISTINCT
        place,
        place_tiploc,
        name
    FROM end_places
),

totals AS (
    SELECT
        start_place,
        end_place,
        greatest(sum(planned), sum(actual)) AS trains
    FROM corridor_entries
    GROUP BY start_place, end_place
),

ways AS (
    SELECT
        p.owner,
        sign(sum(round(p.end_m - p.start_m) * p.direction * n.down_direction)) AS down
    FROM corridor_pieces AS p
    INNER JOIN link_names AS n ON p.link_id = n.link_id
    GROUP BY p.owner
)

SELECT
    s.owner,
    t.trains,
    s.start_place,
    s.end_place,
    a.place_tiploc || '-' || b.place_tiploc AS corridor_id,
    a.name || ' to ' || b.name AS name,
    a.name AS from_name,
    b.name AS to_name,
    CASE ways.down WHEN 1 THEN 'down' WHEN -1 THEN 'up' END AS direction,
    w.elr,
    w.mileage,
    ceil(s.end_m - s.start_m) AS length_m,
    g.geometry
FROM corridor_stretches AS s
INNER JOIN totals AS t ON s.start_place = t.start_place AND s.end_place = t.end_place
INNER JOIN ends AS a ON s.start_place = a.place
INNER JOIN ends AS b ON s.end_place = b.place
INNER JOIN ways ON s.owner = ways.owner
INNER JOIN whereabouts AS w ON s.owner = w.owner
INNER JOIN corridor_shapes AS g ON s.owner = g.owner
