-- The legs to predict, in running order, with the keys of the trains that each is like.
SELECT
    legs.*,
    hash(n.train_uid, legs.context_key) AS service_key
FROM legs
INNER JOIN trains_to_predict AS n ON legs.train = n.train
ORDER BY legs.train, legs.seq
