-- The places off its route where TRUST reported a train while TD was not following it.
WITH reports AS (
    SELECT
        n.train AS journey,
        places.place,
        epoch(r.time) AS order_s
    FROM train_reports AS r
    INNER JOIN trains_by_route AS n ON r.train_id = n.train_id
    INNER JOIN places ON r.tiploc = places.tiploc
    WHERE r.off_route AND n.planned
)

SELECT
    r.*,
    r.order_s AS arrival,
    r.order_s AS departure
FROM reports AS r
ANTI JOIN actual_steps AS s ON r.journey = s.journey AND abs(r.order_s - s.time_s) < $followed_s
ORDER BY r.journey, r.order_s, r.place
