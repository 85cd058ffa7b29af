-- Each link as a piece of track of its own.
SELECT
    link_id AS owner,
    link_id,
    0 AS from_m,
    length_m AS to_m
FROM track_links
