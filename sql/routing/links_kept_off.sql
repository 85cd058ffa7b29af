-- The links that each train was planned to keep off.
SELECT
    n.train AS journey,
    links.link
FROM avoided_links AS a
INNER JOIN trains_by_route AS n ON a.train_id = n.train_id
INNER JOIN links ON a.link_id = links.link_id
ORDER BY journey, links.link
