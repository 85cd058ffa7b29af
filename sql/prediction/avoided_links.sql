-- The links that trains keep off, by their ids.
SELECT DISTINCT
    n.train_id,
    links.link_id
FROM giving_way AS g
INNER JOIN trains_to_predict AS n ON g.train = n.train
INNER JOIN links ON g.link = links.link
ORDER BY n.train_id, links.link_id
