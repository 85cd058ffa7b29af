-- Each plan's changes of order, with the names that a signaller would know.
SELECT
    r.plan_number,
    r.plan,
    row_number() OVER (PARTITION BY r.plan_number ORDER BY r.ready, r.held, r.sent) AS number,
    to_timestamp($start_s + r.ready) AS time,
    c.tiploc,
    coalesce(l.name, c.tiploc) AS place,
    p.place_id AS signal,
    held.train_id AS hold_train_id,
    held.headcode AS hold_headcode,
    sent.train_id AS first_train_id,
    sent.headcode AS first_headcode,
    r.hold_s,
    round(r.saved_s / 60, 2) AS saved_minutes
FROM advice_results AS r
INNER JOIN simulated_trains AS held ON r.held = held.train
INNER JOIN simulated_trains AS sent ON r.sent = sent.train
INNER JOIN simulated_calls AS c ON r.call = c.call
LEFT JOIN locations AS l ON c.tiploc = l.tiploc
LEFT JOIN path_points AS p ON held.train_id = p.train_id AND p.kind = 'planned' AND r.signal_seq = p.seq
ORDER BY r.plan_number, number
