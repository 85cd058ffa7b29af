-- On Time and the Public Performance Measure, both against the advertised times in the plan as it stood at
-- 22:00 the day before. A train passes PPM if it makes every call of that plan and ends on time.
WITH arrivals AS (
    SELECT
        c.train_id,
        c.seq,
        t.pre_cancelled IS TRUE AND (t.status = 'cancelled' OR c.cancelled IS TRUE) AS withdrawn,
        if(m.seq IS NULL AND t.hour_uncertain IS NOT TRUE, epoch(c.actual_arrival), NULL)
        - epoch(c.public_arrival) AS lateness_s
    FROM train_calls AS c
    INNER JOIN trains AS t ON c.train_id = t.train_id
    LEFT JOIN missed_calls AS m ON c.train_id = m.train_id AND c.seq = m.seq
    WHERE c.public_arrival IS NOT NULL AND t.status <> 'as_required'
),

journeys AS (
    SELECT
        train_id,
        bool_and(withdrawn) AS withdrawn,
        count(lateness_s) AS stops,
        count(*) FILTER (lateness_s < $on_time_s) AS on_time_stops,
        arg_max_null(lateness_s, seq) FILTER (NOT arrivals.withdrawn) AS final_lateness_s
    FROM arrivals
    GROUP BY train_id
),

judged AS (
    SELECT
        t.operator,
        j.*,
        (t.status IN ('cancelled', 'part_cancelled') AND t.pre_cancelled IS NOT TRUE)
        OR t.train_id IN (SELECT m.train_id FROM missed_calls AS m) AS cancelled,
        list_contains($long_distance_operators, t.operator)
        OR (list_contains($mixed_distance_operators, t.operator) AND t.category = 'XX') AS long_distance,
        if(long_distance, $long_distance_ppm_s, $ppm_s) AS allowed_s
    FROM journeys AS j
    INNER JOIN trains AS t ON j.train_id = t.train_id
)

SELECT
    operator,
    count(*) FILTER (cancelled OR final_lateness_s IS NOT NULL) AS trains,
    count(*) FILTER (NOT cancelled AND NOT withdrawn AND final_lateness_s IS NULL) AS unreported_trains,
    if($has_trust, count(*) FILTER (cancelled), NULL) AS cancelled_trains,
    if($has_trust, count(*) FILTER (withdrawn), NULL) AS pre_cancelled_trains,
    count(*) FILTER (NOT cancelled AND final_lateness_s < allowed_s) AS ppm_trains,
    sum(stops) AS stops,
    sum(on_time_stops) AS on_time_stops,
    round(100 * ppm_trains / nullif(trains, 0), 2) AS ppm_pct,
    round(100 * sum(on_time_stops) / nullif(sum(stops), 0), 2) AS on_time_pct
FROM judged
GROUP BY operator
