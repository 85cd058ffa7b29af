-- The links that corridors run over, numbered from 0.
SELECT
    row_number() OVER (ORDER BY t.link_id) - 1 AS link,
    t.link_id,
    t.geometry
FROM track_links AS t
SEMI JOIN corridor_pieces AS p ON t.link_id = p.link_id
ORDER BY link
