-- Each report with a TIPLOC: that of its call, else one with its STANOX.
SELECT
    r.*,
    t.train_id,
    coalesce(c.moved_to, c.tiploc, p.tiploc) AS tiploc
FROM tied_reports AS r
INNER JOIN trust_trains AS t ON r.train = hash(t.train_id)
LEFT JOIN day_calls AS c ON r.train = c.train AND r.call_seq = c.seq
LEFT JOIN stanox_points AS p ON r.stanox = p.stanox
