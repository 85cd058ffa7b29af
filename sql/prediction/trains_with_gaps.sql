-- The trains that must be routed over the track for some of their run.
SELECT n.*
FROM trains_to_predict AS n
SEMI JOIN history_gaps AS g ON n.train = g.train
