-- Each call with its actual times. A portion takes those of the train that it is attached to, and a pass has
-- one time however it was reported.
WITH timed AS (
    SELECT
        c.* EXCLUDE (arrival_s, departure_s),
        if(k.onward AND NOT c.cancelled, k.main_id, NULL) AS coupled_to,
        coalesce(own.arrival_s, if(k.inward AND NOT c.cancelled, main.arrival_s, NULL)) AS arrived_s,
        coalesce(own.departure_s, if(coupled_to IS NOT NULL, main.departure_s, NULL)) AS departed_s,
        if(arrived_s IS NOT NULL, coalesce(own.arrival_source, main.arrival_source), NULL) AS arrived_source,
        if(departed_s IS NOT NULL, coalesce(own.departure_source, main.departure_source), NULL) AS departed_source
    FROM day_calls AS c
    LEFT JOIN call_times AS own ON c.train_id = own.train_id AND c.seq = own.seq
    LEFT JOIN couplings AS k ON c.train_id = k.train_id AND c.seq = k.seq
    LEFT JOIN call_times AS main ON k.main_id = main.train_id AND k.main_seq = main.seq
),

settled AS (
    SELECT
        *,
        -- Offsets and whole minutes can put an arrival after its departure.
        (NOT stops AND arrived_s IS NULL) OR arrived_s > departed_s AS arrives_on_leaving,
        NOT stops AND departed_s IS NULL AS leaves_on_arriving,
        planned_arrival IS NULL AND planned_departure IS NOT NULL AS is_origin,
        planned_departure IS NULL AND planned_arrival IS NOT NULL AS is_terminus
    FROM timed
)

SELECT
    c.* REPLACE (c.cancelled AND coalesce(c.arrived_s, c.departed_s) IS NULL AS cancelled),
    coalesce(s.train_uid, t.train_uid) AS train_uid,
    to_timestamp(CASE WHEN c.is_origin THEN NULL WHEN c.arrives_on_leaving THEN c.departed_s ELSE c.arrived_s END)
        AS actual_arrival,
    to_timestamp(CASE WHEN c.is_terminus THEN NULL WHEN c.leaves_on_arriving THEN c.arrived_s ELSE c.departed_s END)
        AS actual_departure,
    CASE WHEN c.is_origin THEN NULL WHEN c.arrives_on_leaving THEN c.departed_source ELSE c.arrived_source END
        AS arrival_source,
    CASE WHEN c.is_terminus THEN NULL WHEN c.leaves_on_arriving THEN c.arrived_source ELSE c.departed_source END
        AS departure_source
FROM settled AS c
LEFT JOIN day_trains AS s ON c.train_id = s.train_id
LEFT JOIN trust_trains AS t ON c.train_id = t.train_id
