-- The legs to predict, in running order, with the keys of the trains that each is like.
SELECT
    legs.*,
    hash(runs.train_uid, legs.context_key) AS service_key
FROM legs
INNER JOIN runs ON legs.train = runs.train
ORDER BY legs.train, legs.seq
