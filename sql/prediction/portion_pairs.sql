-- The pairs of trains that join or divide.
SELECT
    a.train,
    b.train AS other_train
FROM associations AS s
INNER JOIN trains_to_predict AS a ON s.train_id = a.train_id
INNER JOIN trains_to_predict AS b ON s.other_train_id = b.train_id
WHERE s.category != 'next'
