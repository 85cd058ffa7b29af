-- Every train of the day, with what became of it.
WITH journeys AS (
    SELECT
        train_id,
        arg_min(tiploc, seq) AS origin_tiploc,
        arg_max(tiploc, seq) AS destination_tiploc,
        min(planned_departure) AS planned_departure,
        max(planned_arrival) AS planned_arrival,
        bool_or(cancelled OR resumes) AS cut_short
    FROM train_calls
    GROUP BY train_id
),

moved AS (
    SELECT train_id FROM step_matches
    WHERE train_id IS NOT NULL
    UNION
    SELECT train_id FROM berth_sightings
    UNION
    SELECT train_id FROM trust_reports
),

seen AS (
    SELECT train_id FROM moved
    UNION
    SELECT c.train_id
    FROM train_calls AS c
    SEMI JOIN moved AS m ON c.coupled_to = m.train_id
),

listed AS (
    SELECT
        coalesce(s.train_id, t.train_id) AS train_id,
        coalesce(s.train_uid, t.train_uid) AS train_uid,
        coalesce(s.headcode, t.headcode) AS headcode,
        coalesce(s.source, 'unplanned') AS source,
        s.operator,
        s.category,
        s.as_required IS TRUE AND t.train_id IS NULL AS uncalled,
        t.trust_id,
        t.method AS trust_method,
        t.cancellation_type,
        t.reason_code,
        t.pre_cancelled IS TRUE AS pre_cancelled,
        s.hour_uncertain IS TRUE AS hour_uncertain,
        t.last_seq,
        t.origin_time
    FROM scheduled_trains AS s
    FULL JOIN trust_trains AS t ON s.train_id = t.train_id
    UNION ALL BY NAME
    SELECT
        train_id,
        headcode,
        'unplanned' AS source,
        FALSE AS pre_cancelled,
        FALSE AS hour_uncertain
    FROM td_trains
)

SELECT
    t.*,
    left(t.headcode, 1) AS train_class,
    j.origin_tiploc,
    j.destination_tiploc,
    coalesce(j.planned_departure, t.origin_time) AS planned_departure,
    j.planned_arrival,
    CASE
        WHEN s.train_id IS NULL AND t.last_seq = 0 THEN 'cancelled'
        WHEN j.cut_short OR (t.source = 'unplanned' AND t.last_seq IS NOT NULL) THEN 'part_cancelled'
        WHEN s.train_id IS NOT NULL THEN 'ran'
        WHEN t.uncalled THEN 'as_required'
        WHEN EXISTS (
            SELECT 1 FROM unrecorded_spells AS u
            WHERE j.planned_departure >= u.start_time AND least(j.planned_arrival, $day_end) <= u.end_time
        ) THEN 'planned'
        ELSE 'no_report'
    END AS status
FROM listed AS t
LEFT JOIN journeys AS j ON t.train_id = j.train_id
LEFT JOIN seen AS s ON t.train_id = s.train_id
