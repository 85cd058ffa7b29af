-- Each call with its actual times. A portion takes those of the train that it is attached to, and a pass has
-- one time however it was reported.
WITH timed AS (
    SELECT
        c.* EXCLUDE (arrival_s, departure_s),
        if(k.onward AND NOT c.cancelled, k.main_id, NULL) AS coupled_to,
        coalesce(own.arrival_s, if(k.inward AND NOT c.cancelled, main.arrival_s, NULL)) AS arrived_s,
        coalesce(own.departure_s, if(coupled_to IS NOT NULL, main.departure_s, NULL)) AS departed_s,
        coalesce(own.arrival_source, main.arrival_source) AS arrived_by,
        coalesce(own.departure_source, main.departure_source) AS departed_by
    FROM day_calls AS c
    LEFT JOIN call_times AS own ON c.train = own.train AND c.seq = own.seq
    LEFT JOIN couplings AS k ON c.train_id = k.train_id AND c.seq = k.seq
    LEFT JOIN call_times AS main ON hash(k.main_id) = main.train AND k.main_seq = main.seq
),

-- A SMART offset can put an arrival after its departure, which is the surer. TRUST's own times at a stop are
-- kept as reported, even then.
settled AS (
    SELECT
        *,
        (NOT stops AND arrived_s IS NULL)
        OR (arrived_s > departed_s AND (NOT stops OR 'td' IN (arrived_by, departed_by)))
            AS arrives_on_leaving,
        NOT stops AND departed_s IS NULL AS leaves_on_arriving,
        CASE
            WHEN planned_arrival IS NULL AND planned_departure IS NOT NULL THEN NULL
            WHEN arrives_on_leaving THEN departed_s
            ELSE arrived_s
        END AS arrival_s,
        CASE
            WHEN planned_departure IS NULL AND planned_arrival IS NOT NULL THEN NULL
            WHEN leaves_on_arriving THEN arrived_s
            ELSE departed_s
        END AS departure_s
    FROM timed
)

SELECT
    c.train_id,
    c.seq,
    c.tiploc,
    c.planned_arrival,
    c.planned_departure,
    c.public_arrival,
    c.public_departure,
    c.stops,
    c.reverses,
    c.platform,
    c.line,
    c.path,
    c.allowance_s,
    c.coupled_to,
    c.moved_to,
    c.resumes,
    c.cancelled AND coalesce(c.arrived_s, c.departed_s) IS NULL AS cancelled,
    coalesce(s.train_uid, t.train_uid) AS train_uid,
    to_timestamp(c.arrival_s) AS actual_arrival,
    to_timestamp(c.departure_s) AS actual_departure,
    if(c.arrival_s IS NULL, NULL, if(c.arrives_on_leaving, c.departed_by, c.arrived_by)) AS arrival_source,
    if(c.departure_s IS NULL, NULL, if(c.leaves_on_arriving, c.arrived_by, c.departed_by)) AS departure_source
FROM settled AS c
LEFT JOIN scheduled_trains AS s ON c.train_id = s.train_id
LEFT JOIN trust_trains AS t ON c.train_id = t.train_id
