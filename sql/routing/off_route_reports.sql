-- The places off its route where TRUST reported a train while TD was not following it.
SELECT
    n.train AS journey,
    places.place,
    epoch(r.time) AS order_s,
    order_s AS arrival,
    order_s AS departure
FROM train_reports AS r
INNER JOIN trains_by_route AS n ON r.train_id = n.train_id
INNER JOIN places ON r.tiploc = places.tiploc
ANTI JOIN actual_steps AS s ON n.train = s.journey AND abs(epoch(r.time) - s.time_s) < $followed_s
WHERE r.off_route AND n.planned
ORDER BY n.train, order_s, places.place
