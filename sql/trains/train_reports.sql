-- Each report with a TIPLOC: that of its call, else one with its STANOX.
SELECT
    r.*,
    coalesce(c.moved_to, c.tiploc, p.tiploc) AS tiploc
FROM tied_reports AS r
LEFT JOIN day_calls AS c ON r.train_id = c.train_id AND r.call_seq = c.seq
LEFT JOIN stanox_points AS p ON r.stanox = p.stanox
