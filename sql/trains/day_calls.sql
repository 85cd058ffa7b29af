-- The calls of this day's trains as TRUST left them: booked ones, and the visits of unplanned trains.
WITH changes AS (
    SELECT
        train_id,
        unnest(relocations) AS place
    FROM trust_trains
),

relocated AS (
    SELECT
        train_id,
        place['seq'] AS seq,
        max(place['stanox']) AS stanox
    FROM changes
    GROUP BY train_id, seq
)

SELECT
    c.* EXCLUDE (service_date, activities, headcode) REPLACE (coalesce(r.stanox, c.stanox) AS stanox),
    hash(c.train_id) AS train,
    p.tiploc AS moved_to,
    c.seq NOT BETWEEN coalesce(t.first_seq, 1) AND coalesce(t.last_seq, c.seq)
    OR list_has_all(t.cancelled_legs, [greatest(c.seq - 1, t.first_seq), c.seq]) IS TRUE AS cancelled,
    NOT cancelled AND list_contains(t.cancelled_legs, c.seq - 1) IS TRUE AS resumes
FROM stanox_calls AS c
LEFT JOIN trust_trains AS t ON c.train_id = t.train_id
LEFT JOIN relocated AS r ON c.train_id = r.train_id AND c.seq = r.seq
LEFT JOIN stanox_points AS p ON r.stanox = p.stanox
WHERE c.service_date = $day
UNION ALL BY NAME
SELECT
    t.train_id,
    r.train,
    r.call_seq AS seq,
    min(p.tiploc) AS tiploc,
    min(r.stanox) AS stanox,
    min(epoch(r.time)) AS arrival_s,
    max(epoch(r.time)) AS departure_s,
    bool_or(r.terminated OR r.stanox = t.origin_stanox) IS TRUE
    OR departure_s - arrival_s > $longest_pass_s AS stops,
    FALSE AS reverses,
    FALSE AS cancelled,
    FALSE AS resumes
FROM tied_reports AS r
INNER JOIN stanox_points AS p ON r.stanox = p.stanox
INNER JOIN trust_trains AS t ON r.train = hash(t.train_id)
WHERE r.unplanned
GROUP BY t.train_id, r.train, r.call_seq
UNION ALL BY NAME
SELECT * FROM td_calls
