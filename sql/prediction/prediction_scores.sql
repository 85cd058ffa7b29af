-- Each prediction against the steps that its train made. Steps are compared signal to signal, so that either
-- describer's name for a boundary signal counts, and a step made twice counts once.
WITH both_kinds AS (
    SELECT
        train_id,
        area_id,
        from_berth,
        to_berth,
        time AS predicted_time
    FROM predicted_steps
    UNION ALL BY NAME
    SELECT
        train_id,
        area_id,
        from_berth,
        to_berth,
        time AS actual_time
    FROM train_steps
    WHERE train_id IS NOT NULL
),

named AS (
    SELECT
        area_id,
        berth,
        hash(coalesce(place_id, concat(area_id, berth))) AS place
    FROM surveyed_berths
),

moves AS (
    SELECT
        s.train_id,
        coalesce(a.place, hash(concat(s.area_id, s.from_berth))) AS from_place,
        coalesce(b.place, hash(concat(s.area_id, s.to_berth))) AS to_place,
        min(s.predicted_time) AS predicted_time,
        min(s.actual_time) AS actual_time
    FROM both_kinds AS s
    LEFT JOIN named AS a ON s.area_id = a.area_id AND s.from_berth = a.berth
    LEFT JOIN named AS b ON s.area_id = b.area_id AND s.to_berth = b.berth
    GROUP BY ALL
),

counted AS (
    SELECT
        train_id,
        count(predicted_time) AS predicted_steps,
        count(actual_time) AS actual_steps,
        count(actual_time - predicted_time) AS shared_steps,
        sum(abs(epoch(actual_time - predicted_time))::BIGINT) AS error_s
    FROM moves
    GROUP BY train_id
)

SELECT
    c.*,
    trains.train_uid,
    c.shared_steps / nullif(c.predicted_steps, 0) AS precision,
    c.shared_steps / c.actual_steps AS recall,
    c.shared_steps = c.predicted_steps AND c.shared_steps = c.actual_steps AS exact,
    c.error_s / c.shared_steps AS timing_error_s
FROM counted AS c
INNER JOIN trains ON c.train_id = trains.train_id
WHERE c.actual_steps > 0 AND trains.source != 'unplanned'
