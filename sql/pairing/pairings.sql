-- The pairs whose departure is one of the day's. Those of the day before only used up their arrivals.
WITH pairs AS (
    SELECT
        *,
        'association' AS method,
        1.0 AS confidence
    FROM associated_stops
    UNION ALL BY NAME
    SELECT
        'turnround' AS kind,
        a.train_id,
        a.seq,
        d.train_id AS next_train_id,
        d.seq AS next_seq,
        o.method,
        round(least(o.merit / $platform_merit, $surest_inference), 2) AS confidence
    FROM chosen_pairs AS t
    INNER JOIN candidate_pairs AS o ON t.departure = o.departure AND t.arrival = o.arrival
    INNER JOIN unpaired_ends AS a ON t.arrival = a.train_end
    INNER JOIN unpaired_ends AS d ON t.departure = d.train_end
)

SELECT
    p.*,
    a.train_uid,
    d.train_uid AS next_train_uid,
    a.tiploc,
    a.platform,
    d.platform AS next_platform,
    nullif(concat_ws(' ', d.power_type, d.timing_load), '') AS stock,
    a.planned_arrival,
    d.planned_departure,
    a.actual_arrival,
    d.actual_departure,
    epoch(d.planned_departure) - epoch(a.planned_arrival) AS booked_s
FROM pairs AS p
INNER JOIN stock_stops AS a ON p.train_id = a.train_id AND p.seq = a.seq
INNER JOIN stock_stops AS d ON p.next_train_id = d.train_id AND p.next_seq = d.seq
WHERE d.service_date = $day
QUALIFY row_number() OVER (PARTITION BY p.train_id, p.next_train_id ORDER BY p.confidence DESC) = 1
