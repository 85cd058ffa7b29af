-- The arrival and the departure that each association means. A train may call twice at the place, and then
-- the two that are closest together are meant.
WITH pairs AS (
    SELECT
        if(category = 'next', 'turnround', category) AS kind,
        tiploc,
        if(category = 'join', other_train_id, train_id) AS train_id,
        if(category = 'join', train_id, other_train_id) AS next_train_id
    FROM associations
    WHERE train_id <> other_train_id
)

SELECT
    p.kind,
    p.train_id,
    a.seq,
    p.next_train_id,
    d.seq AS next_seq
FROM pairs AS p
INNER JOIN stock_stops AS a ON p.train_id = a.train_id AND p.tiploc = a.tiploc
INNER JOIN stock_stops AS d ON p.next_train_id = d.train_id AND p.tiploc = d.tiploc
WHERE a.planned_arrival <= d.planned_departure
QUALIFY row_number() OVER (
    PARTITION BY p.train_id, p.next_train_id
    ORDER BY epoch(d.planned_departure) - epoch(a.planned_arrival), a.seq, d.seq, p.kind
) = 1
